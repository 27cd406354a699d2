#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>

#include <stdexcept>

#include "tests/bench/contender.h"

namespace viewgate::bench {
namespace {

const xmlChar* XmlChars(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

class Libxml2 final : public Contender {
 public:
  explicit Libxml2(const Source& source)
      : document_(xmlReadFile(source.files.at(0).c_str(), nullptr, kOptions), xmlFreeDoc) {
    if (!document_) throw std::runtime_error("libxml2 cannot parse " + source.files[0]);
    xmlXPathOrderDocElems(document_.get());  // Makes sorting quick.
  }

  Work Evaluating(const Question& question) override {
    const std::shared_ptr<xmlXPathContext> context(xmlXPathNewContext(document_.get()),
                                                   xmlXPathFreeContext);
    xmlXPathContextSetCache(context.get(), 1, -1, 0);
    for (const auto& [prefix, uri] : question.namespaces) {
      xmlXPathRegisterNs(context.get(), XmlChars(prefix), XmlChars(uri));
    }
    return [context, root = xmlDocGetRootElement(document_.get()), text = question.query] {
      const std::shared_ptr<xmlXPathObject> value(
          xmlXPathNodeEval(root, XmlChars(text), context.get()), xmlXPathFreeObject);
      if (!value) throw std::runtime_error("libxml2 cannot evaluate " + text);
      const double count = value->type == XPATH_NODESET
                               ? xmlXPathNodeSetGetLength(value->nodesetval)
                               : value->floatval;
      return Outcome{.count = static_cast<size_t>(count)};
    };
  }

 private:
  static constexpr int kOptions = XML_PARSE_COMPACT | XML_PARSE_HUGE | XML_PARSE_NOBLANKS |
                                  XML_PARSE_NONET | XML_PARSE_NOWARNING | XML_PARSE_NOERROR;

  std::unique_ptr<xmlDoc, decltype(&xmlFreeDoc)> document_;
};

}  // namespace

std::unique_ptr<Contender> LoadLibxml2(const Source& source) {
  return std::make_unique<Libxml2>(source);
}

}  // namespace viewgate::bench
