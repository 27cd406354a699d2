#pragma once

#include <filesystem>
#include <string_view>

#include "rewrite/view/view_definition.h"

namespace viewgate {

// Reads a view file, with any DTD modules in its folder, and checks it. Throws InputError with
// every fault that it finds.
ViewDefinition LoadViewDefinition(const std::filesystem::path& file);

// The same for a view in memory, which can have no modules. `name` stands for the file in messages.
ViewDefinition ParseViewDefinition(std::string_view text, std::string_view name = "view.dtd");

}  // namespace viewgate
