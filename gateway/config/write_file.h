#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace viewgate {

// Both throw InputError, and then leave no part-written file behind.

// Fails if the file exists.
void CreateFile(const std::filesystem::path& file, std::string_view bytes,
                std::filesystem::perms mode);

// Replaces the file in one step with what `make` gives, keeping its mode, owner and access list; a
// new file is private. No other process's ReplaceFile in that folder runs in between, so `make` may
// read the file.
void ReplaceFile(const std::filesystem::path& file, const std::function<std::string()>& make);

}  // namespace viewgate
