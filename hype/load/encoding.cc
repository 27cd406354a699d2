#include "hype/load/encoding.h"

#include <re2/re2.h>
#include <unicode/ucnv.h>

#include <array>
#include <utility>

namespace viewgate {
namespace {

using namespace std::string_view_literals;
using Entry = std::pair<std::string_view, const char*>;

constexpr auto kMarks = std::to_array<Entry>({{"\xEF\xBB\xBF"sv, "UTF-8"},
                                              {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                              {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                              {"\xFF\xFE"sv, "UTF-16LE"},
                                              {"\xFE\xFF"sv, "UTF-16BE"}});

// Labels that ICU takes for IBM's code pages or for bare national standards, while the programs
// that write them mean Microsoft's. A declaration that could be read as ASCII is not in UTF-16,
// whatever it says: some libraries write that of any string, which is then saved as UTF-8.
constexpr auto kConverters = std::to_array<Entry>({{"cp932", "windows-31j"},
                                                   {"cp949", "windows-949"},
                                                   {"uhc", "windows-949"},
                                                   {"euc-kr", "windows-949"},
                                                   {"gb2312", "GBK"},
                                                   {"cp950", "windows-950"},
                                                   {"cp874", "windows-874"},
                                                   {"utf-8", "UTF-8"},
                                                   {"utf-8-sig", "UTF-8"},
                                                   {"utf-16", "UTF-8"},
                                                   {"utf-16le", "UTF-8"},
                                                   {"utf-16be", "UTF-8"}});

// Every format that we read begins with an ASCII character.
const char* WideEncoding(std::string_view start) {
  if (start.size() < 2 || (start[0] == 0) == (start[1] == 0)) {
    return start.starts_with("\0\0\0<"sv) ? "UTF-32BE" : nullptr;
  }
  if (start.starts_with("<\0\0\0"sv)) return "UTF-32LE";
  return start[0] == 0 ? "UTF-16BE" : "UTF-16LE";
}

}  // namespace

Encoding DetectEncoding(std::string_view start) {
  for (const auto& [mark, name] : kMarks) {
    if (start.starts_with(mark)) return {name, name, mark.size()};
  }
  if (const char* name = WideEncoding(start)) return {name, name};

  static const RE2 kDeclaration(R"(^<\?xml\s[^>]*?\bencoding\s*=\s*["']([\w.-]{1,40})["'])",
                                RE2::Latin1);
  std::string label;
  if (!RE2::PartialMatch(re2::StringPiece(start.data(), start.size()), kDeclaration, &label)) {
    return {};
  }
  for (const auto& [alias, converter] : kConverters) {
    if (ucnv_compareNames(label.c_str(), alias.data()) == 0) {
      return {converter == "UTF-8"sv ? converter : label, converter};
    }
  }
  return {label, label};
}

}  // namespace viewgate
