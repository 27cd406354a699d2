#include "gateway/auth/token_cache.h"

namespace viewgate {
namespace {

// The map's node, the hash and the pointers' counts.
constexpr size_t kEntryBytes = 256;

size_t BytesOf(const Claim& claim) {
  size_t bytes = sizeof(Claim) + claim.name.size() + claim.text.size();
  for (const Claim& member : claim.members) bytes += BytesOf(member);
  return bytes;
}

size_t BytesOf(const Caller& caller) {
  size_t bytes = kEntryBytes + sizeof(Caller) + caller.name.size() + BytesOf(caller.claims);
  for (const std::string& group : caller.groups) bytes += sizeof(std::string) + group.size();
  return bytes;
}

}  // namespace

std::shared_ptr<const Caller> TokenCache::Find(const std::string& hash,
                                               const std::shared_ptr<const KeySet>& keys,
                                               TokenTime now) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(hash);
  if (found == entries_.end()) return nullptr;
  const Entry& entry = found->second;
  if (now < entry.expires && entry.keys.lock() == keys) return entry.caller;
  Erase(found);
  return nullptr;
}

void TokenCache::Add(const std::string& hash, const Entry& entry) {
  const size_t bytes = BytesOf(*entry.caller);
  if (bytes > budget_bytes_) return;
  const std::lock_guard lock(mutex_);
  while (bytes_ + bytes > budget_bytes_) {
    // The neighbour of a hash is a random victim, so a hit needs no bookkeeping.
    const auto next = entries_.lower_bound(hash);
    Erase(next == entries_.end() ? entries_.begin() : next);
  }
  if (entries_.try_emplace(hash, entry).second) bytes_ += bytes;
}

void TokenCache::Erase(Entries::iterator entry) {
  bytes_ -= BytesOf(*entry->second.caller);
  entries_.erase(entry);
}

}  // namespace viewgate
