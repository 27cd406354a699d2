#include "hype/store/store_builder.h"

#include <absl/container/flat_hash_map.h>

#include <limits>
#include <string>
#include <utility>

#include "hype/store/draft.h"
#include "hype/store/store.h"
#include "hype/store/value_pool.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {
namespace {

// Rows are rounded up to whole blocks, which must not overflow either.
constexpr size_t kMostNodes = std::numeric_limits<uint32_t>::max() - (1 << 16);

}  // namespace

class StoreBuilder::State {
 public:
  State() {
    draft_.paths.push_back({0, Intern({NodeKind::kDocument})});
    text_label_ = Intern({NodeKind::kText});
    AddNode(0, 0);
    open_.push_back(0);
  }

  LabelId Intern(const Label& label) {
    const auto [entry, added] =
        label_ids_.try_emplace(EncodeLabel(label), IdAt<LabelId>(draft_.labels.size()));
    if (added) draft_.labels.push_back(label);
    return entry->second;
  }

  void StartElement(LabelId label) {
    EndText();
    const uint32_t path = PathBelow(OpenPath(), label);
    open_.push_back(NodeCount());
    AddNode(path, 0);
  }

  void AddLeaf(LabelId label, std::string_view value) {
    AddNode(PathBelow(OpenPath(), label), values_.Intern(value));
  }

  void AddText(std::string_view text) { text_ += text; }

  void EndElement() {
    EndText();
    draft_.node_links[open_.back()] = NodeCount();
    open_.pop_back();
  }

  void AddDocument(const State& document) {
    const Draft& other = document.draft_;
    EndText();
    std::vector<LabelId> labels;
    labels.reserve(other.labels.size());
    for (const Label& label : other.labels) labels.push_back(Intern(label));
    std::vector<uint32_t> paths = {OpenPath()};
    for (const Draft::Path& path : std::span(other.paths).subspan(1)) {
      paths.push_back(PathBelow(paths[path.parent], labels[Index(path.label)]));
    }
    std::vector<uint32_t> values;
    values.reserve(document.values_.values().size());
    for (const std::string_view value : document.values_.values())
      values.push_back(values_.Intern(value));

    const uint32_t shift = NodeCount() - 1;
    for (size_t node = 1; node < other.node_paths.size(); ++node) {
      const uint32_t path = other.node_paths[node];
      const uint32_t link = other.node_links[node];
      const bool element = other.labels[Index(other.paths[path].label)].kind == NodeKind::kElement;
      AddNode(paths[path], element ? link + shift : values[link]);
    }
  }

  std::shared_ptr<const Store> Finish() {
    EndElement();
    draft_.values = values_.Release();
    path_ids_ = decltype(path_ids_)();
    return std::make_shared<const Store>(MakeImage(std::move(draft_)));
  }

 private:
  uint32_t NodeCount() const { return static_cast<uint32_t>(draft_.node_paths.size()); }
  uint32_t OpenPath() const { return draft_.node_paths[open_.back()]; }

  void AddNode(uint32_t path, uint32_t link) {
    if (NodeCount() >= kMostNodes) {
      throw InputError(Diagnostic{.message = "the source has more than 4 billion nodes",
                                  .hint = "split it into several sources"});
    }
    draft_.node_paths.push_back(path);
    draft_.node_links.push_back(link);
  }

  void EndText() {
    if (!text_.empty() && open_.size() > 1) AddLeaf(text_label_, text_);
    text_.clear();
  }

  uint32_t PathBelow(uint32_t parent, LabelId label) {
    const auto [entry, added] = path_ids_.try_emplace(uint64_t{parent} << 32 | Index(label),
                                                      static_cast<uint32_t>(draft_.paths.size()));
    if (added) draft_.paths.push_back({parent, label});
    return entry->second;
  }

  Draft draft_;
  ValuePool values_;
  LabelId text_label_{};
  absl::flat_hash_map<std::string, LabelId> label_ids_;
  absl::flat_hash_map<uint64_t, uint32_t> path_ids_;
  std::vector<uint32_t> open_;
  std::string text_;
};

StoreBuilder::StoreBuilder() : state_(std::make_unique<State>()) {}
StoreBuilder::StoreBuilder(StoreBuilder&&) noexcept = default;
StoreBuilder& StoreBuilder::operator=(StoreBuilder&&) noexcept = default;
StoreBuilder::~StoreBuilder() = default;

LabelId StoreBuilder::ElementLabel(const QualifiedName& name) {
  return state_->Intern({NodeKind::kElement, false, name});
}

LabelId StoreBuilder::AttributeLabel(const QualifiedName& name, bool is_id) {
  return state_->Intern({NodeKind::kAttribute, is_id, name});
}

void StoreBuilder::StartElement(LabelId label) { state_->StartElement(label); }

void StoreBuilder::AddAttribute(LabelId label, std::string_view value) {
  state_->AddLeaf(label, value);
}

void StoreBuilder::AddText(std::string_view text) { state_->AddText(text); }

void StoreBuilder::EndElement() { state_->EndElement(); }

void StoreBuilder::AddDocument(const StoreBuilder& other) { state_->AddDocument(*other.state_); }

std::shared_ptr<const Store> StoreBuilder::Finish() && {
  return std::exchange(state_, nullptr)->Finish();
}

}  // namespace viewgate
