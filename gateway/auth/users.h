#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "gateway/auth/caller.h"

namespace viewgate {

struct User {
  Caller caller;
  std::string key_sha256;  // In lower-case hex.

  bool operator==(const User&) const = default;
};

// A key has 256 random bits, so a plain hash of it is safe to store.
std::string NewApiKey();

// Finds callers by their API keys. Immutable: any thread may use it.
class UserDirectory {
 public:
  UserDirectory() = default;
  explicit UserDirectory(const std::vector<User>& users);

  // Null if the key is nobody's.
  std::shared_ptr<const Caller> FindByKey(std::string_view key) const;

  size_t size() const { return by_key_hash_.size(); }

 private:
  std::unordered_map<std::string, std::shared_ptr<const Caller>> by_key_hash_;
};

}  // namespace viewgate
