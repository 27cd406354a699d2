#include "gateway/auth/users.h"

#include "gateway/auth/credential_error.h"
#include "gateway/auth/digest.h"
#include "gateway/auth/subject_name.h"

namespace viewgate {

std::string NewApiKey() { return "vg_" + RandomHex(32); }

UserDirectory::UserDirectory(const std::vector<User>& users) : size_(users.size()) {
  for (const User& user : users) {
    const auto entry = [&user](Credential credential) {
      auto caller = std::make_shared<Caller>(user.caller);
      caller->credential = credential;
      return Entry{std::move(caller), user.expires};
    };
    if (!user.key_sha256.empty()) by_key_hash_.emplace(user.key_sha256, entry(Credential::kApiKey));
    if (const auto subject = CanonicalSubject(user.certificate_subject)) {
      by_subject_.emplace(*subject, entry(Credential::kCertificate));
    }
  }
}

std::shared_ptr<const Caller> UserDirectory::FindByKeyHash(const std::string& hash) const {
  return Find(by_key_hash_, hash);
}

std::shared_ptr<const Caller> UserDirectory::FindBySubject(const std::string& subject) const {
  return Find(by_subject_, CanonicalSubject(subject).value_or(""));
}

std::shared_ptr<const Caller> UserDirectory::Find(const Index& index, const std::string& key) {
  const auto found = index.find(key);
  if (found == index.end()) return nullptr;
  const Entry& entry = found->second;
  // In whole seconds, since a distant expiry would overflow the clock's own unit.
  const auto now = std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  if (entry.expires && now >= *entry.expires) {
    throw CredentialError("the user '" + entry.caller->name + "' has expired");
  }
  return entry.caller;
}

}  // namespace viewgate
