#include "policy/view_file/load_view.h"

#include <utility>

#include "policy/dtd/read_dtd.h"
#include "policy/exposure/never.h"

namespace viewgate {
namespace {

ViewDefinition Proved(ViewFile view) {
  ProveNevers(view, nullptr);
  return std::move(view.definition);
}

}  // namespace

ViewFile LoadViewFile(const std::filesystem::path& file) { return BuildViewFile(ReadDtd(file)); }

ViewFile ParseViewFile(std::string_view text, std::string_view name) {
  return BuildViewFile(ParseDtd(text, name));
}

ViewDefinition LoadViewDefinition(const std::filesystem::path& file) {
  return Proved(LoadViewFile(file));
}

ViewDefinition ParseViewDefinition(std::string_view text, std::string_view name) {
  return Proved(ParseViewFile(text, name));
}

}  // namespace viewgate
