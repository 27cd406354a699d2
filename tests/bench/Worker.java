// Times a peer that is written in Java. workers.py describes what it reads and writes.

import com.google.gson.Gson;
import java.io.File;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import javax.xml.namespace.NamespaceContext;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import javax.xml.xpath.XPathNodes;
import net.sf.saxon.s9api.Processor;
import net.sf.saxon.s9api.WhitespaceStrippingPolicy;
import net.sf.saxon.s9api.XdmAtomicValue;
import org.basex.core.Context;
import org.basex.core.MainOptions;
import org.basex.core.cmd.CreateDB;
import org.basex.query.QueryProcessor;
import org.basex.query.value.item.ANum;

final class Worker {
  private static final int FEWEST_RUNS = 3;
  private static final double LEAST_SECONDS = 0.2;
  private static final double ENOUGH_SECONDS = 0.6;
  // The just-in-time compiler has most to do during the first query.
  private static final double FIRST_WARMING_SECONDS = 2;
  private static final double WARMING_SECONDS = 0.4;
  private static final Gson JSON = new Gson();

  record Question(String query, Map<String, String> namespaces) {}

  record Job(String engine, List<String> files, List<Question> questions) {}

  interface Contender {
    /** Compiles and evaluates the query, and gives the number of nodes or the number. */
    long count(Question question) throws Exception;
  }

  record Prefixes(Map<String, String> uris) implements NamespaceContext {
    public String getNamespaceURI(String prefix) {
      return uris.getOrDefault(prefix, "");
    }

    public String getPrefix(String uri) {
      throw new UnsupportedOperationException();
    }

    public Iterator<String> getPrefixes(String uri) {
      throw new UnsupportedOperationException();
    }
  }

  /** A TinyTree without white space between elements. */
  static Contender saxon(File file) throws Exception {
    var processor = new Processor(false);
    var builder = processor.newDocumentBuilder();
    builder.setWhitespaceStrippingPolicy(WhitespaceStrippingPolicy.ALL);
    var document = builder.build(file);
    return question -> {
      var compiler = processor.newXPathCompiler();
      question.namespaces().forEach(compiler::declareNamespace);
      var value = compiler.evaluate(question.query(), document);
      return value.size() == 1 && value.itemAt(0) instanceof XdmAtomicValue number
          ? number.getLongValue()
          : value.size();
    };
  }

  /** A database in main memory, with its path, text and attribute indexes. */
  static Contender basex(File file) throws Exception {
    var context = new Context(false);
    context.options.set(MainOptions.MAINMEM, true);
    context.options.set(MainOptions.TEXTINDEX, true);
    context.options.set(MainOptions.ATTRINDEX, true);
    new CreateDB("bench", file.getPath()).execute(context);
    return question -> {
      try (var query = new QueryProcessor(question.query(), context)) {
        for (var binding : question.namespaces().entrySet()) {
          query.namespace(binding.getKey(), binding.getValue());
        }
        var value = query.value();
        return value instanceof ANum number ? number.itr() : value.size();
      }
    };
  }

  /** The JDK's own DOM and XPath, whatever else is on the class path. */
  static Contender jaxp(File file) throws Exception {
    var factory = DocumentBuilderFactory.newDefaultNSInstance();
    factory.setFeature("http://apache.org/xml/features/dom/defer-node-expansion", false);
    factory.setIgnoringComments(true);
    var document = factory.newDocumentBuilder().parse(file);
    var xpath = XPathFactory.newDefaultInstance().newXPath();
    return question -> {
      xpath.setNamespaceContext(new Prefixes(question.namespaces()));
      var value = xpath.evaluateExpression(question.query(), document).value();
      return value instanceof XPathNodes nodes ? nodes.size() : ((Number) value).longValue();
    };
  }

  static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }

  static void say(String name, Number figure) {
    System.out.println(JSON.toJson(Map.of(name, figure)));
  }

  static void measure(Contender contender, Question question, double warming) throws Exception {
    long start = System.nanoTime();
    long count = contender.count(question);
    say("count", count);
    while (secondsSince(start) < warming) contender.count(question);
    var times = new ArrayList<Double>();
    double total = 0;
    while (total < (times.size() < FEWEST_RUNS ? ENOUGH_SECONDS : LEAST_SECONDS)) {
      start = System.nanoTime();
      if (contender.count(question) != count) {
        throw new IllegalStateException("two runs gave different counts");
      }
      double seconds = secondsSince(start);
      times.add(seconds);
      total += seconds;
    }
    Collections.sort(times);
    say("seconds", times.get((times.size() - 1) / 2));
  }

  public static void main(String[] arguments) throws Exception {
    var job = JSON.fromJson(new InputStreamReader(System.in, StandardCharsets.UTF_8), Job.class);
    var file = new File(job.files().get(0));
    long start = System.nanoTime();
    Contender contender =
        switch (job.engine()) {
          case "Saxon-HE" -> saxon(file);
          case "BaseX" -> basex(file);
          case "JAXP" -> jaxp(file);
          default -> throw new IllegalArgumentException("no such engine: " + job.engine());
        };
    say("seconds", secondsSince(start));
    System.gc();
    double warming = FIRST_WARMING_SECONDS;
    for (var question : job.questions()) {
      measure(contender, question, warming);
      warming = WARMING_SECONDS;
    }
  }
}
