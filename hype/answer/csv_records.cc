#include "hype/answer/csv_records.h"

#include <unicode/uchar.h>

#include <algorithm>

#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

// With their full-width and small forms, which East Asian spreadsheets take for the plain ones.
constexpr std::u32string_view kFormulaSigns =
    U"=+-@\uFF1D\uFF0B\uFF0D\uFF20\uFE66\uFE62\uFE63\uFE6B";

bool IsDigits(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

// It computes nothing, and a column of numbers should stay one.
bool IsNegativeNumber(std::string_view text) {
  if (!text.starts_with('-')) return false;
  const size_t point = std::min(text.find('.'), text.size());
  return IsDigits(text.substr(1, point - 1)) &&
         (point == text.size() || IsDigits(text.substr(point + 1)));
}

bool IsInvisible(char32_t character) {
  if (character < 0x7F) return character <= ' ';
  const auto code = static_cast<UChar32>(character);
  return u_isUWhiteSpace(code) != 0 || u_iscntrl(code) != 0;
}

bool MayRunAsFormula(std::string_view text) {
  if (text.starts_with('\t') || text.starts_with('\r') || text.starts_with('\n')) return true;
  for (size_t at = 0; at < text.size();) {
    const char32_t character = DecodeUtf8(text, at);
    if (IsInvisible(character)) continue;
    return kFormulaSigns.find(character) != std::u32string_view::npos && !IsNegativeNumber(text);
  }
  return false;
}

// Spreadsheets often split at semicolons and tabs too.
bool NeedsQuotes(std::string_view text) {
  return text.empty() || std::any_of(text.begin(), text.end(), [](char c) {
           return c == ',' || c == '"' || c == '\r' || c == '\n' || c == ';' || c == '\t';
         });
}

}  // namespace

void CsvRecords::AddCell(std::optional<std::string_view> text) {
  if (cells_++ > 0) output_.Add(',');
  is_blank_ = cells_ == 1 && !text;
  if (!text) return;
  const std::string_view quote = NeedsQuotes(*text) ? "\"" : "";
  output_.Add(quote);
  if (MayRunAsFormula(*text)) output_.Add('\'');
  std::string_view rest = *text;
  for (size_t at = rest.find('"'); at != std::string_view::npos; at = rest.find('"')) {
    output_.Add(rest.substr(0, at + 1), '"');
    rest.remove_prefix(at + 1);
  }
  output_.Add(rest, quote);
}

void CsvRecords::EndRecord() {
  // Readers skip a blank line.
  if (is_blank_) output_.Add("\"\"");
  output_.Add("\r\n");
  cells_ = 0;
  is_blank_ = true;
}

}  // namespace viewgate
