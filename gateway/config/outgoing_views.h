#pragma once

#include <map>
#include <string>
#include <string_view>

#include "gateway/config/auth_config.h"
#include "gateway/config/served_view.h"

namespace viewgate {

using Policies = std::map<std::string, Policy>;

// The views in force that a reload is to change or remove. New identities apply before new views
// do, and a caller who was added for a narrower view must not see the wider one meanwhile. So each
// such view keeps the identities from before, and serves only those whom both let in alike.
class OutgoingViews {
 public:
  // Notes what the files now say. A view with no policy is broken, which says nothing new.
  void Expect(const Config& config, const Policies& policies);

  // Any view may be about to change.
  void ExpectNone() { expected_.clear(); }

  // `identities` are the last that were meant for `views`.
  void Hold(const ServedViews& views, const Identities& identities);

  // Lets go of those that are as expected again.
  void Release(const ServedViews& views);
  void ReleaseAll() { earlier_.clear(); }

  // Null unless the view is outgoing.
  const Identities* EarlierIdentities(std::string_view view) const;

 private:
  bool IsExpected(const std::string& name, const ServedView& view) const;

  std::map<std::string, ViewTerms> expected_;
  std::map<std::string, Identities, std::less<>> earlier_;
};

}  // namespace viewgate
