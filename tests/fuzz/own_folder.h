#pragma once

#include <filesystem>
#include <string_view>

namespace viewgate::fuzz {

// A temporary folder, outside which a target reads and writes nothing.
class OwnFolder {
 public:
  OwnFolder();
  OwnFolder(const OwnFolder&) = delete;
  OwnFolder& operator=(const OwnFolder&) = delete;
  ~OwnFolder();

  const std::filesystem::path& path() const { return path_; }

  // Replaces the file with one that only this user may read.
  std::filesystem::path Write(const std::filesystem::path& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

}  // namespace viewgate::fuzz
