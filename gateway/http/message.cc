#include "gateway/http/message.h"

#include <charconv>

namespace viewgate {

std::optional<std::string> Request::Find(std::string_view lower_case_name) const {
  std::optional<std::string> value;
  for (const Header& header : headers) {
    if (header.name == lower_case_name) value = value ? *value + ", " + header.value : header.value;
  }
  return value;
}

void Response::VaryBy(std::string_view name) {
  for (Header& header : headers) {
    if (header.name != "Vary") continue;
    header.value.append(", ").append(name);
    return;
  }
  headers.push_back({"Vary", std::string(name)});
}

std::string LowerCase(std::string_view ascii) {
  std::string lower(ascii);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::string_view TrimSpace(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

std::vector<std::string_view> Split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  pieces.reserve(4);
  for (size_t end = text.find(separator); end != text.npos; end = text.find(separator)) {
    pieces.push_back(text.substr(0, end));
    text.remove_prefix(end + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::optional<size_t> ParseCount(std::string_view digits, int base) {
  size_t count = 0;
  const auto result = std::from_chars(digits.begin(), digits.end(), count, base);
  if (result.ec != std::errc() || result.ptr != digits.end()) return std::nullopt;
  return count;
}

}  // namespace viewgate
