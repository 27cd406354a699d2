#include "tests/fuzz/own_folder.h"

#include <cstdlib>
#include <fstream>
#include <string>

#include "tests/fuzz/targets.h"

namespace viewgate::fuzz {

namespace fs = std::filesystem;

OwnFolder::OwnFolder() {
  std::string pattern = fs::canonical(fs::temp_directory_path()) / "viewgate-XXXXXX";
  Require(mkdtemp(pattern.data()) != nullptr, "a temporary folder can be made");
  path_ = pattern;
}

OwnFolder::~OwnFolder() { fs::remove_all(path_); }

fs::path OwnFolder::Write(const fs::path& name, std::string_view bytes) const {
  fs::path file = path_ / name;
  fs::create_directories(file.parent_path());
  fs::remove(file);
  std::ofstream(file, std::ios::binary) << bytes;
  fs::permissions(file, fs::perms::owner_read | fs::perms::owner_write);
  return file;
}

}  // namespace viewgate::fuzz
