// What docs/queries.md says of the corners of the language, with the answers spelled out, so that
// the model and the product cannot be wrong together unseen.

#include <gtest/gtest.h>

#include "tests/model/check_answer.h"
#include "tests/model/product.h"
#include "tests/model/xml.h"

namespace viewgate::model {
namespace {

struct Example {
  std::string query;
  StringList strings;
};

void ExpectExamples(const Setting& setting, const std::vector<Example>& examples) {
  const Reference reference(setting);
  const BoundView product = Bind(setting);
  const Variables variables{{{"day", "2020-06-01"},
                             {"nine", "9"},
                             {"numbers", StringList{"10", "2"}},
                             {"mixed", StringList{"1", "9x"}},
                             {"none", StringList{}}}};
  for (const Example& example : examples) {
    SCOPED_TRACE(example.query);
    const Question question{example.query, variables};
    const Value value = reference.Evaluate(question);
    EXPECT_EQ(StringsOf(value), example.strings);
    EXPECT_EQ(FindDisagreement(product, question, value).value_or(""), "");
  }
}

TEST(Language, OrdersStringsOnlyAgainstAConstantThatIsNoNumber) {
  ExpectExamples({"<r><n>9</n><n>10</n><d>2020-01-01</d><d>2021-01-01</d></r>"},
                 {{"n[. > '9']", {"10"}},
                  {"n[. > $nine]", {"10"}},
                  {"n[. < '9x']", {"9", "10"}},
                  {"d[$day < .]", {"2021-01-01"}},
                  {"d[1] < d[2]", {"false"}},
                  {"d[. < concat('2021', '-')]", {}},
                  {"n[. < $numbers]", {"9"}},
                  {"n[. < $mixed]", {"9", "10"}},
                  {"'ｘ' < '𝒳'", {"true"}},
                  {"concat($numbers, boolean($none), $none != 'a')", {"10falsefalse"}}});
}

TEST(Language, CombinesAbsolutePaths) {
  ExpectExamples({"<r x='0'><a x='1'>a<b>b</b></a><b>c</b></r>"},
                 {{"//b | //a/text() | //@x", {"0", "1", "a", "b", "c"}},
                  {"//b[. = 'c'] | /r/a", {"ab", "c"}},
                  {"//b[1] | //self::text()[. = 'a']", {"a", "b", "c"}},
                  {"count(/ | //r)", {"2"}},
                  {"//b except /r/b", {"b"}},
                  {"//* intersect (b | a/b) except a//*", {"c"}}});
}

TEST(Language, ReadsAndWritesNumbersWithoutExponents) {
  ExpectExamples({"<r/>"}, {{"number('1e3')", {"NaN"}},
                            {"number('+1')", {"NaN"}},
                            {"number(' -.5 ')", {"-0.5"}},
                            {"0.1 + 0.2", {"0.30000000000000004"}},
                            {"1 div 10000000", {"0.0000001"}},
                            {"1000000000000 * 1000000000", {"1000000000000000000000"}},
                            {"round(0.49999999999999994)", {"0"}},
                            {"1 div round(-0.5)", {"-Infinity"}},
                            {"-5 mod 2", {"-1"}}});
}

TEST(Language, TellsClosuresFromArithmetic) {
  ExpectExamples({"<r><a>2<a>3</a></a><b>4</b></r>"}, {{"(a)+/text()", {"2", "3"}},
                                                       {"(b)*2", {"8"}},
                                                       {"(b) * /r/b", {"16"}},
                                                       {"((a)*) - 1", {"233"}},
                                                       {"name(a/a/(..)+[2])", {"r"}},
                                                       {"name(a/a/ancestor::node()[1])", {"a"}},
                                                       {"a | b except a", {"23", "4"}}});
}

TEST(Language, SeesNoCommentsAndCountsCharacters) {
  ExpectExamples({"<r>𝒳<!-- c -->ß<?p i?>\n</r>"}, {{"count(node())", {"1"}},
                                                    {"comment() | processing-instruction()", {}},
                                                    {"string-length()", {"3"}},
                                                    {"upper-case(substring(., 2, 1))", {"SS"}},
                                                    {"matches('a\nB', '^ b $', 'imx')", {"true"}}});
}

TEST(Language, FindsOnlyTheViewsIdsAndTheFirstOfEach) {
  ExpectExamples({"<!DOCTYPE r [<!ATTLIST b id ID #IMPLIED>]>"
                  "<r><a k='x'>1</a><a k='x'>2</a><b id='y'>3</b></r>",
                  "<!ELEMENT r (a*, b)><!ATTLIST r m CDATA #IMPLIED><?view r/@m = id('y') ?>"
                  "<!ELEMENT a (#PCDATA)><!ATTLIST a k ID #IMPLIED><!ELEMENT b ANY>"},
                 {{"id('y x')", {"1"}}, {"@m", {"3"}}});
}

TEST(Language, MergesItemsThatShareAName) {
  ExpectExamples({"<r><d>1</d><b>2</b><a>3</a><b>4</b><c>5</c></r>",
                  "<!ELEMENT r (c, (a, b*)?, a, d)><!ELEMENT a ANY><!ELEMENT b ANY>"
                  "<!ELEMENT c ANY><!ELEMENT d ANY>"},
                 {{"*", {"5", "2", "3", "4", "1"}}});
}

TEST(Language, WritesAnAttributeWhosePrefixItsElementTakes) {
  ExpectExamples({"<r xmlns:p='urn:source' p:k='1'/>",
                  "<?view namespace p = \"urn:view\" ?><!ELEMENT p:r ANY>"},
                 {{".", {""}}, {"@*", {"1"}}, {"namespace-uri(@*)", {"urn:source"}}});
}

TEST(AnswerCheck, RefusesEachKindOfWrongElement) {
  const Tree tree = ReadXml("<p:a xmlns:p='urn:p' k='1' v='2'>x&#13;<b/></p:a>");
  const auto check = [&](const std::string& xml) {
    CheckElement(RootElementOf(*tree), xml, Prefixes::kCompare);
  };
  EXPECT_NO_THROW(check("<p:a k=\"1\" v='2' xmlns:p='urn:p'>x&#xD;<b></b></p:a>"));
  for (const char* wrong :
       {"<p:a k='1' v='2'>x&#13;<b/></p:a>", "<q:a xmlns:q='urn:p' k='1' v='2'>x&#13;<b/></q:a>",
        "<p:a xmlns:p='urn:q' k='1' v='2'>x&#13;<b/></p:a>",
        "<p:a xmlns:p='urn:p' v='2' k='1'>x&#13;<b/></p:a>",
        "<p:a xmlns:p='urn:p' k='1' v='2'>x\r<b/></p:a>",
        "<p:a xmlns:p='urn:p' k='1' v='2'>x&#13;<b xmlns:q='urn:q'/></p:a>",
        "<p:a xmlns:p='urn:p' k='1' v='2'>x&#13;<b/><b/></p:a>"}) {
    EXPECT_THROW(check(wrong), Mismatch) << wrong;
  }
}

}  // namespace
}  // namespace viewgate::model
