#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "hype/load/catalog.h"

namespace viewgate {

// The entries of one catalog file, as written. Throws InputError.
std::vector<CatalogEntry> ReadCatalog(const std::filesystem::path& file);

// Public identifiers are compared with each run of white space as one space.
std::string NormalPublicId(std::string_view id);

}  // namespace viewgate
