#pragma once

#include <deque>
#include <map>
#include <string>

#include "hype/store/store.h"
#include "policy/view_file/view_file.h"
#include "rewrite/analysis/outline.h"

namespace viewgate {

// What a source's DTD allows. A DTD names no root and binds no prefix, so where the source and the
// DTD's xmlns defaults do not tell, it goes by the view. `source` may be null.
class DtdOutline {
 public:
  DtdOutline(const Dtd& dtd, const ViewFile& view, const Store* source);
  DtdOutline(const DtdOutline&) = delete;
  DtdOutline& operator=(const DtdOutline&) = delete;

  const Outline& outline() const { return outline_; }

 private:
  size_t Add(NodeKind kind, QualifiedName name = {});
  size_t NodeFor(NodeKind kind, const std::string& written);
  std::string UriOf(const std::string& prefix, const std::string& element) const;
  void AddContent(const DtdElement& element, size_t text);
  void AddRoot(const Store* source);

  const Dtd& dtd_;
  const ViewFile& view_;
  std::deque<QualifiedName> names_;
  std::map<std::pair<NodeKind, std::string>, size_t> nodes_;
  std::map<std::string, std::map<std::string, std::string>> xmlns_;  // By prefix, then element.
  Outline outline_ = {.subject = "the source DTD", .root = 0};
};

}  // namespace viewgate
