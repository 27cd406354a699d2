#include "tests/model/value.h"

#include <re2/re2.h>

#include <array>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "rewrite/base/overloaded.h"

namespace viewgate::model {
namespace {

std::string WriteNumber(double number) {
  if (std::isnan(number)) return "NaN";
  if (std::isinf(number)) return number > 0 ? "Infinity" : "-Infinity";
  if (number == 0) return "0";
  std::array<char, 400> digits{};
  return {digits.data(),
          std::to_chars(digits.begin(), digits.end(), number, std::chars_format::fixed).ptr};
}

double ReadNumber(const std::string& text) {
  static const RE2 kNumber(R"([ \t\r\n]*-?([0-9]+(\.[0-9]*)?|\.[0-9]+)[ \t\r\n]*)");
  return RE2::FullMatch(text, kNumber) ? std::strtod(text.c_str(), nullptr) : std::nan("");
}

template <typename T>
bool Holds(Comparator op, const T& left, const T& right) {
  switch (op) {
    case Comparator::kEqual:
      return left == right;
    case Comparator::kNotEqual:
      return left != right;
    case Comparator::kLess:
      return left < right;
    case Comparator::kLessOrEqual:
      return left <= right;
    case Comparator::kGreater:
      return left > right;
    case Comparator::kGreaterOrEqual:
      return left >= right;
  }
  return false;
}

template <typename T>
bool HoldsForSomePair(Comparator op, const std::vector<T>& lefts, const std::vector<T>& rights) {
  for (const T& left : lefts) {
    for (const T& right : rights) {
      if (Holds(op, left, right)) return true;
    }
  }
  return false;
}

bool IsMany(const Value& value) {
  return std::holds_alternative<NodeSet>(value) || std::holds_alternative<StringList>(value);
}

std::vector<double> NumbersOf(const Value& value) {
  if (!IsMany(value)) return {ToNumber(value)};
  std::vector<double> numbers;
  for (const std::string& text : StringsOf(value)) numbers.push_back(ReadNumber(text));
  return numbers;
}

template <typename T>
bool EitherIs(const Value& left, const Value& right) {
  return std::holds_alternative<T>(left) || std::holds_alternative<T>(right);
}

}  // namespace

std::string ToString(const Value& value) {
  return std::visit(
      Overloaded{[](const NodeSet& nodes) { return nodes.empty() ? "" : StringValue(*nodes[0]); },
                 [](const StringList& list) { return list.empty() ? "" : list[0]; },
                 [](const std::string& text) { return text; },
                 [](double number) { return WriteNumber(number); },
                 [](bool truth) { return std::string(truth ? "true" : "false"); }},
      value);
}

double ToNumber(const Value& value) {
  if (const auto* number = std::get_if<double>(&value)) return *number;
  if (const auto* truth = std::get_if<bool>(&value)) return *truth ? 1 : 0;
  return ReadNumber(ToString(value));
}

bool ToBoolean(const Value& value) {
  return std::visit(Overloaded{[](double number) { return number != 0 && !std::isnan(number); },
                               [](bool truth) { return truth; },
                               [](const auto& sequence) { return !sequence.empty(); }},
                    value);
}

StringList StringsOf(const Value& value) {
  if (const auto* list = std::get_if<StringList>(&value)) return *list;
  if (!IsMany(value)) return {ToString(value)};
  StringList strings;
  for (const Node* node : std::get<NodeSet>(value)) strings.push_back(StringValue(*node));
  return strings;
}

bool Compare(Comparator op, const Value& left, const Value& right) {
  const bool is_equality = op == Comparator::kEqual || op == Comparator::kNotEqual;
  if (EitherIs<bool>(left, right) && (is_equality || IsMany(left) || IsMany(right))) {
    return Holds(op, ToBoolean(left), ToBoolean(right));
  }
  if (is_equality && !EitherIs<double>(left, right)) return CompareAsStrings(op, left, right);
  return HoldsForSomePair(op, NumbersOf(left), NumbersOf(right));
}

// UTF-8 in byte order is in code point order.
bool CompareAsStrings(Comparator op, const Value& left, const Value& right) {
  return HoldsForSomePair(op, StringsOf(left), StringsOf(right));
}

StringList Characters(std::string_view text) {
  StringList characters;
  for (const char byte : text) {
    const bool continues = (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
    if (!continues) characters.emplace_back();
    characters.back() += byte;
  }
  return characters;
}

}  // namespace viewgate::model
