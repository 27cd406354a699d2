#include "gateway/auth/users.h"

#include "gateway/auth/digest.h"

namespace viewgate {

std::string NewApiKey() { return "vg_" + RandomHex(32); }

UserDirectory::UserDirectory(const std::vector<User>& users) {
  for (const User& user : users) {
    by_key_hash_.emplace(user.key_sha256, std::make_shared<const Caller>(user.caller));
  }
}

std::shared_ptr<const Caller> UserDirectory::FindByKey(std::string_view key) const {
  // Only hashes are compared, so the time taken tells nothing about any key.
  const auto found = by_key_hash_.find(Sha256Hex(key));
  return key.empty() || found == by_key_hash_.end() ? nullptr : found->second;
}

}  // namespace viewgate
