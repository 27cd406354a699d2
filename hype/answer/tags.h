#pragma once

#include <array>
#include <cstddef>

#include "hype/answer/output.h"
#include "rewrite/base/ids.h"
#include "rewrite/base/metered.h"
#include "rewrite/base/qualified_name.h"

namespace viewgate {

// The tags of one element name, spelled once. The name must outlive them.
class Tags {
 public:
  explicit Tags(const QualifiedName& name);
  Tags(const Tags&) = delete;
  Tags& operator=(const Tags&) = delete;

  const QualifiedName& name() const { return name_; }
  bool has_namespace() const { return has_namespace_; }

  // Each follows either a start tag that still lacks its '>', or anything else. They are chosen by
  // index because a branch would often be mispredicted.
  Padded start(bool in_start_tag) const { return starts_[in_start_tag ? 1 : 0]; }
  Padded whole_start(bool in_start_tag) const {  // With its own '>'.
    return {{start(in_start_tag).bytes.data(), start(in_start_tag).bytes.size() + 1}};
  }
  Padded end(bool in_start_tag) const { return ends_[in_start_tag ? 1 : 0]; }

 private:
  const QualifiedName& name_;
  bool has_namespace_;
  MeteredString bytes_;
  std::array<Padded, 2> starts_;
  std::array<Padded, 2> ends_;
};

// The tags of the names met so far, by an id that stands for one name.
template <typename Id>
class TagTable {
 public:
  const Tags& Of(Id id, const QualifiedName& name) {
    const bool known = Index(id) < by_id_.size() && by_id_[Index(id)] != nullptr;
    return known ? *by_id_[Index(id)] : Add(Index(id), name);
  }

 private:
  [[gnu::noinline]] const Tags& Add(size_t index, const QualifiedName& name) {
    if (index >= by_id_.size()) by_id_.resize(index + 1);
    return *(by_id_[index] = &tags_.emplace_back(name));
  }

  Deque<Tags> tags_;
  Vector<const Tags*> by_id_;
};

}  // namespace viewgate
