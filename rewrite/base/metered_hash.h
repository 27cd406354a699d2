#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <functional>
#include <utility>

#include "rewrite/base/metered.h"

namespace viewgate {

// Their order changes from run to run, so it must never reach an answer.
template <typename Key, typename Value>
using HashMap = absl::flat_hash_map<Key, Value, absl::Hash<Key>, std::equal_to<Key>,
                                    Metered<std::pair<const Key, Value>>>;

template <typename Key>
using HashSet = absl::flat_hash_set<Key, absl::Hash<Key>, std::equal_to<Key>, Metered<Key>>;

}  // namespace viewgate
