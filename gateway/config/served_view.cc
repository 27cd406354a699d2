#include "gateway/config/served_view.h"

#include <fmt/core.h>

#include <algorithm>

#include "gateway/auth/digest.h"
#include "policy/dtd/read_dtd.h"
#include "policy/exposure/never.h"
#include "policy/view_file/public_dtd.h"
#include "policy/view_file/view_file.h"

namespace viewgate {
namespace {

void CheckParameters(const ViewConfig& config, const std::vector<Parameter>& declared) {
  const std::string file = config.dtd.string();
  for (const auto& mapping : config.claim_of_parameter) {
    const std::string& name = mapping.first;
    const auto is_it = [&name](const Parameter& parameter) { return parameter.name == name; };
    if (std::any_of(declared.begin(), declared.end(), is_it)) continue;
    config.entry.Get("params").Get(name).Fail(
        fmt::format("{} declares no parameter '{}'", file, name),
        "'params' maps each of the view's parameters to a claim: {PARAMETER: CLAIM}");
  }
  for (const Parameter& parameter : declared) {
    if (config.claim_of_parameter.contains(parameter.name)) continue;
    config.entry.Fail(fmt::format("no claim gives the parameter '{}' of {}", parameter.name, file),
                      fmt::format("add 'params: {{{}: CLAIM}}'", parameter.name));
  }
}

std::string Hash(const Dtd& dtd) {
  std::string text;
  for (const auto& file : dtd.files) text.append(file->text).push_back('\0');
  text.pop_back();
  return Sha256Hex(text);
}

// Notes in `reached` the files that it got to, if it fails.
Policy ReadPolicy(const std::filesystem::path& path, FileLog& reached) {
  FileLog own;
  try {
    const auto file = std::make_shared<const ViewFile>(BuildViewFile(ReadDtd(path, own)));
    return {path, file, View::Compile(file->definition), Hash(file->dtd), own.stamps()};
  } catch (...) {
    reached.Add(own.stamps());
    throw;
  }
}

}  // namespace

ViewTerms::ViewTerms(const ViewConfig& config, const Policy& policy)
    : source(config.source_options),
      groups(config.groups),
      claim_of_parameter(config.claim_of_parameter),
      policy_hash(policy.hash) {}

ServedView::ServedView(const ViewConfig& config, Policy policy, std::shared_ptr<const Store> store,
                       std::shared_ptr<const Indexes> indexes)
    : terms_(config, policy),
      policy_(std::move(policy)),
      store_(std::move(store)),
      indexes_(std::move(indexes)),
      public_dtd_(WritePublicDtd(policy_.view->definition())) {
  ProveNevers(*policy_.file, store_.get());
}

bool ServedView::Admits(const Caller& caller) const {
  return std::ranges::find_first_of(terms_.groups, caller.groups) != terms_.groups.end();
}

bool ServedView::BindsAlike(const Caller& one, const Caller& other) const {
  return std::ranges::all_of(terms_.claim_of_parameter, [&](const auto& mapping) {
    return ClaimValues(one, mapping.second) == ClaimValues(other, mapping.second);
  });
}

BoundView ServedView::Bind(const Caller& caller) const {
  Parameters parameters;
  for (const auto& [parameter, claim] : terms_.claim_of_parameter) {
    auto values = ClaimValues(caller, claim);
    if (!values) {
      throw ParameterError(
          fmt::format("the claim '{}' is missing, or is neither text nor a list of text", claim));
    }
    parameters.values.emplace(parameter, std::move(*values));
  }
  return {store_, policy_.view, std::move(parameters), indexes_};
}

Policy LoadPolicy(const ViewConfig& config, FileLog& files, const Policy* earlier) {
  const bool unchanged =
      earlier != nullptr && earlier->path == config.dtd && AreUnchanged(earlier->files);
  Policy policy = unchanged ? *earlier : ReadPolicy(config.dtd, files);
  files.Add(policy.files);
  CheckParameters(config, policy.file->definition.parameters);
  return policy;
}

}  // namespace viewgate
