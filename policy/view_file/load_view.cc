#include "policy/view_file/load_view.h"

#include "policy/dtd/read_dtd.h"
#include "policy/view_file/view_file.h"

namespace viewgate {

ViewDefinition LoadViewDefinition(const std::filesystem::path& file) {
  return BuildViewFile(ReadDtd(file)).definition;
}

ViewDefinition ParseViewDefinition(std::string_view text, std::string_view name) {
  return BuildViewFile(ParseDtd(text, name)).definition;
}

}  // namespace viewgate
