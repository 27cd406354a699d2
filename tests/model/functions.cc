#include "tests/model/functions.h"

#include <re2/re2.h>
#include <unicode/locid.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <stdexcept>

namespace viewgate::model {
namespace {

bool IsSpace(char c) { return kWhiteSpace.find(c) != std::string_view::npos; }

StringList Words(const std::string& text) {
  StringList words(1);
  for (const char c : text) {
    if (IsSpace(c)) {
      words.emplace_back();
    } else {
      words.back() += c;
    }
  }
  std::erase(words, "");
  return words;
}

std::string NormalizeSpace(const std::string& text) {
  std::string joined;
  for (const std::string& word : Words(text)) joined += (joined.empty() ? "" : " ") + word;
  return joined;
}

double Round(double number) {
  const double below = std::floor(number);
  return std::copysign(number - below >= 0.5 ? below + 1 : below, number);
}

std::string Substring(const std::vector<Value>& arguments) {
  const double start = Round(ToNumber(arguments[1]));
  const double end = arguments.size() > 2 ? start + Round(ToNumber(arguments[2])) : HUGE_VAL;
  std::string result;
  double position = 0;
  for (const std::string& character : Characters(ToString(arguments[0]))) {
    ++position;
    if (position >= start && position < end) result += character;
  }
  return result;
}

std::string Translate(const std::string& text, const StringList& from, const StringList& to) {
  std::map<std::string, std::string> replacements;
  for (size_t i = 0; i < from.size(); ++i)
    replacements.emplace(from[i], i < to.size() ? to[i] : "");
  std::string result;
  for (const std::string& character : Characters(text)) {
    result += replacements.contains(character) ? replacements[character] : character;
  }
  return result;
}

std::string LowerCase(const std::string& text) {
  std::string result;
  return icu::UnicodeString::fromUTF8(text).toLower(icu::Locale::getRoot()).toUTF8String(result);
}

std::string UpperCase(const std::string& text) {
  std::string result;
  return icu::UnicodeString::fromUTF8(text).toUpper(icu::Locale::getRoot()).toUTF8String(result);
}

// The flag `x` drops white space outside character classes.
std::string WithoutSpacing(const std::string& pattern) {
  std::string kept;
  bool in_class = false;
  bool escaped = false;
  for (const char c : pattern) {
    if (IsSpace(c) && !in_class) continue;
    if (!escaped && (c == '[' || c == ']')) in_class = c == '[';
    escaped = !escaped && c == '\\';
    kept += c;
  }
  return kept;
}

bool Matches(const std::string& text, std::string pattern, const std::string& flags) {
  if (flags.find_first_not_of("imsx") != std::string::npos) throw std::invalid_argument(flags);
  for (const char flag : flags) {
    if (flag == 'x') {
      pattern = WithoutSpacing(pattern);
    } else {
      pattern.insert(0, {'(', '?', flag, ')'});
    }
  }
  const RE2 expression(pattern, RE2::Quiet);
  if (!expression.ok()) throw std::invalid_argument(pattern);
  return RE2::PartialMatch(text, expression);
}

bool IsInLanguage(const Node& node, const std::string& language) {
  for (const Node* element : Along(Axis::kAncestorOrSelf, node)) {
    for (const auto& attribute : element->attributes) {
      if (attribute->name.uri != kXmlNamespace || attribute->name.local != "lang") continue;
      return LowerCase(attribute->value + "-").starts_with(LowerCase(language + "-"));
    }
  }
  return false;
}

NodeSet FindIds(const Value& ids, const Node& document) {
  std::map<std::string, const Node*> first_with_id;
  for (const Node* element : Along(Axis::kDescendant, document)) {
    for (const auto& attribute : element->attributes) {
      if (attribute->is_id) first_with_id.emplace(attribute->value, element);
    }
  }
  NodeSet found;
  for (const std::string& text : StringsOf(ids)) {
    for (const std::string& id : Words(text)) {
      if (first_with_id.contains(id)) found.push_back(first_with_id[id]);
    }
  }
  Normalize(found);
  return found;
}

QualifiedName FirstName(const Value& value) {
  const auto& nodes = std::get<NodeSet>(value);
  return nodes.empty() ? QualifiedName{} : nodes[0]->name;
}

double Sum(const Value& nodes) {
  double sum = 0;
  for (const std::string& text : StringsOf(nodes)) sum += ToNumber(text);
  return sum;
}

std::string Concat(const std::vector<Value>& parts) {
  std::string joined;
  for (const Value& part : parts) joined += ToString(part);
  return joined;
}

std::string Before(const std::string& text, const std::string& mark) {
  const size_t at = text.find(mark);
  return at == std::string::npos ? "" : text.substr(0, at);
}

std::string After(const std::string& text, const std::string& mark) {
  const size_t at = text.find(mark);
  return at == std::string::npos ? "" : text.substr(at + mark.size());
}

}  // namespace

Value CallFunction(Function function, std::vector<Value> arguments, const Context& context) {
  if (arguments.empty()) arguments.emplace_back(NodeSet{context.node});
  const Value& first = arguments[0];
  const auto text = [&](size_t i) { return i < arguments.size() ? ToString(arguments[i]) : ""; };
  switch (function) {
    case Function::kLast:
      return static_cast<double>(context.size);
    case Function::kPosition:
      return static_cast<double>(context.position);
    case Function::kCount:
      return static_cast<double>(std::get<NodeSet>(first).size());
    case Function::kId:
      return FindIds(first, DocumentOf(*context.node));
    case Function::kLocalName:
      return FirstName(first).local;
    case Function::kNamespaceUri:
      return FirstName(first).uri;
    case Function::kName:
      return FirstName(first).Written();
    case Function::kString:
      return text(0);
    case Function::kConcat:
      return Concat(arguments);
    case Function::kStartsWith:
      return text(0).starts_with(text(1));
    case Function::kEndsWith:
      return text(0).ends_with(text(1));
    case Function::kContains:
      return text(0).find(text(1)) != std::string::npos;
    case Function::kMatches:
      return Matches(text(0), text(1), text(2));
    case Function::kSubstringBefore:
      return Before(text(0), text(1));
    case Function::kSubstringAfter:
      return After(text(0), text(1));
    case Function::kSubstring:
      return Substring(arguments);
    case Function::kStringLength:
      return static_cast<double>(Characters(text(0)).size());
    case Function::kNormalizeSpace:
      return NormalizeSpace(text(0));
    case Function::kTranslate:
      return Translate(text(0), Characters(text(1)), Characters(text(2)));
    case Function::kLowerCase:
      return LowerCase(text(0));
    case Function::kUpperCase:
      return UpperCase(text(0));
    case Function::kBoolean:
      return ToBoolean(first);
    case Function::kNot:
      return !ToBoolean(first);
    case Function::kTrue:
      return true;
    case Function::kFalse:
      return false;
    case Function::kLang:
      return IsInLanguage(*context.node, text(0));
    case Function::kNumber:
      return ToNumber(first);
    case Function::kSum:
      return Sum(first);
    case Function::kFloor:
      return std::floor(ToNumber(first));
    case Function::kCeiling:
      return std::ceil(ToNumber(first));
    case Function::kRound:
      return Round(ToNumber(first));
  }
  throw std::logic_error("unknown function");
}

}  // namespace viewgate::model
