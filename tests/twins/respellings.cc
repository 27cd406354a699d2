// WriteXml escapes '<' and '>' in all values, so each one that it writes is markup.

#include <iconv.h>

#include <array>
#include <cctype>

#include "tests/twins/mutations.h"

namespace viewgate::model {
namespace {

size_t RootAt(const std::string& xml) {
  return xml.starts_with("<!DOCTYPE") ? xml.find("]>") + 2 : 0;
}

// Rewrites some of the letters and digits that follow a tag.
template <typename Rewrite>
std::string RewriteText(Random& random, const std::string& xml, Rewrite rewrite) {
  std::string result = xml.substr(0, RootAt(xml) + 1);
  for (size_t at = result.size(); at < xml.size(); ++at) {
    const bool begins_text = xml[at - 1] == '>' && std::isalnum(static_cast<uint8_t>(xml[at])) != 0;
    const std::string character(1, xml[at]);
    result += begins_text && random.Percent(40) ? rewrite(character) : character;
  }
  return result;
}

std::string WithDeclarations(const std::string& xml, const std::string& declarations) {
  if (RootAt(xml) != 0) return std::string(xml).insert(RootAt(xml) - 2, declarations);
  return Join({"<!DOCTYPE ", kSecretName, " [", declarations, "]>", xml});
}

std::string AddEntities(Random& random, const std::string& xml) {
  return WithDeclarations(
      RewriteText(random, xml, [](const std::string& c) { return c == "x" ? "&ex;" : c + "&no;"; }),
      "<!ENTITY ex 'x'><!ENTITY no ''><!ENTITY unused 'classified'>");
}

std::string AddDtd(Random& random, const std::string& xml) {
  const std::string element = random.OneOf({"a", "b", "c"});
  return WithDeclarations(
      xml,
      Join({"<!ELEMENT ", element, " (a | b | secret)*><!ATTLIST ", element, " ",
            random.OneOf({"secret CDATA 'classified'", "k CDATA '1'", "id ID #IMPLIED"}), ">"}));
}

std::string AddComments(Random& random, const std::string& xml) {
  const auto follow = [&random](const std::string& c) {
    return c + random.OneOf({"<!--classified-->", "<?secret classified?>"});
  };
  return RewriteText(random, xml, follow) + "\n<!--classified-->\n";
}

std::string AddCdata(Random& random, const std::string& xml) {
  return RewriteText(random, xml, [](const std::string& c) { return "<![CDATA[" + c + "]]>"; });
}

// Changes nothing if the encoding lacks one of the characters.
std::string ChangeEncoding(Random& random, const std::string& xml) {
  const std::string encoding = random.OneOf({"UTF-16", "ISO-8859-1", "GB18030"});
  std::string input = "<?xml version='1.0' encoding='" + encoding + "'?>" + xml;
  std::string output(4 * input.size(), '\0');
  char* from = input.data();
  char* to = output.data();
  size_t unread = input.size();
  size_t room = output.size();
  iconv_t converter = iconv_open(encoding.c_str(), "UTF-8");
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  return unread == 0 ? output.substr(0, output.size() - room) : xml;
}

constexpr std::array kRespellings = {
    Respelling{"entities added", AddEntities}, Respelling{"DTD added", AddDtd},
    Respelling{"comments added", AddComments}, Respelling{"CDATA added", AddCdata},
    Respelling{"encoding changed", ChangeEncoding}};

}  // namespace

std::span<const Respelling> Respellings() { return kRespellings; }

}  // namespace viewgate::model
