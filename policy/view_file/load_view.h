#pragma once

#include <filesystem>
#include <string_view>

#include "policy/view_file/view_file.h"

namespace viewgate {

// Reads a view file, with any DTD modules in its folder, and checks all but its `never` lines,
// which wait for a source. Throws InputError with every fault that it finds.
ViewFile LoadViewFile(const std::filesystem::path& file);

// The same for a view in memory, which can have no modules. `name` stands for the file in messages.
ViewFile ParseViewFile(std::string_view text, std::string_view name = "view.dtd");

// These also prove the `never` lines, for every possible source.
ViewDefinition LoadViewDefinition(const std::filesystem::path& file);
ViewDefinition ParseViewDefinition(std::string_view text, std::string_view name = "view.dtd");

}  // namespace viewgate
