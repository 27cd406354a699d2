#pragma once

#include <filesystem>

#include "policy/derive/rules.h"

namespace viewgate {

// Reads the rules of `policy derive`. Throws InputError.
AccessRules LoadAccessRules(const std::filesystem::path& file);

}  // namespace viewgate
