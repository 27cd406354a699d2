#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "policy/view_file/view_file.h"
#include "rewrite/base/ids.h"

namespace viewgate {

// Some words of a view, for a report.
struct Citation {
  std::string text;
  DtdPlace place;
};

// One way in which a view shows something: an annotation, written or left to its default, or a
// declaration that shows text or whole subtrees.
struct Rule {
  enum class Kind { kRoot, kChild, kAttribute, kMask, kText, kAny };

  Kind kind;
  size_t owner;  // An index into ViewDefinition::elements.
  size_t child;  // Likewise, of kRoot and kChild.
  ExprPtr expression;
  std::string target;  // Of an annotation: "patient/@city".
  Citation citation;
  const Annotation* written = nullptr;  // In the view file, if it is an instruction.
};

enum class RuleId : uint32_t { kRoot = 0 };

// The rules of the types that a view's root can reach.
class Rules {
 public:
  explicit Rules(const ViewFile& view);

  const ViewFile& view() const { return view_; }
  size_t size() const { return rules_.size(); }
  const Rule& operator[](RuleId id) const { return rules_[Index(id)]; }

  // All but the root's rule, which no type has.
  const std::vector<RuleId>& OfType(size_t element) const { return by_type_[element]; }

 private:
  const ViewFile& view_;
  std::vector<Rule> rules_;
  std::vector<std::vector<RuleId>> by_type_;
};

// Cites what leaves a node out of a type: the mask that replaces its own text, or its declaration.
Citation OmissionBy(const Rules& rules, size_t element, bool is_own_text);

}  // namespace viewgate
