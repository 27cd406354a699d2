#include "gateway/config/outgoing_views.h"

namespace viewgate {

void OutgoingViews::Expect(const Config& config, const Policies& policies) {
  std::erase_if(expected_, [&](const auto& view) { return !config.views.contains(view.first); });
  for (const auto& [name, policy] : policies) {
    expected_.insert_or_assign(name, ViewTerms(config.views.at(name), policy));
  }
}

void OutgoingViews::Hold(const ServedViews& views, const Identities& identities) {
  for (const auto& [name, view] : views) {
    if (!IsExpected(name, view)) earlier_.try_emplace(name, identities);
  }
}

void OutgoingViews::Release(const ServedViews& views) {
  for (const auto& [name, view] : views) {
    if (IsExpected(name, view)) earlier_.erase(name);
  }
}

const Identities* OutgoingViews::EarlierIdentities(std::string_view view) const {
  const auto found = earlier_.find(view);
  return found != earlier_.end() ? &found->second : nullptr;
}

bool OutgoingViews::IsExpected(const std::string& name, const ServedView& view) const {
  const auto found = expected_.find(name);
  return found != expected_.end() && found->second == view.terms();
}

}  // namespace viewgate
