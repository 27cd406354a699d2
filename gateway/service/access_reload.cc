#include "gateway/service/access_reload.h"

#include "gateway/http/log.h"
#include "gateway/service/reload_step.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;

Identities LoadWhole(const AuthConfig& auth, const Snapshot& in_force) {
  if (!auth.users_file && !auth.jwt) return {};
  Identities identities = LoadIdentities(auth, &in_force.identities);
  for (const Diagnostic& warning : identities.warnings) Log(warning);
  if (!identities.faults.empty()) throw InputError(identities.faults);
  return identities;
}

// Where the wanted setting fails, the files of the one in force may still hold a revocation.
template <typename Setting, typename Apply>
bool ApplyOrRefresh(const Setting& wanted, const Setting& in_force, Apply apply) {
  if (TryStep([&] { apply(wanted); })) return true;
  if (wanted != in_force) TryStep([&] { apply(in_force); });
  return false;
}

// Takes `auth` and `tls` from a configuration that is broken elsewhere.
void Salvage(const Yaml& file, Config& config) {
  const auto if_sound = [](const auto& read) {
    try {
      read();
    } catch (const InputError&) {
      return;  // The configuration's first fault is in the log already.
    }
  };
  if_sound([&] { config.auth = ReadAuthConfig(file.Get("auth")); });
  if_sound([&] { config.tls = ReadTlsFiles(file.Get("tls")); });
}

void KeepListeners(const Yaml& file, const Config& in_force, Config& wanted) {
  const auto warn = [&file](const std::string& key) {
    const std::string message = "'" + key + "' cannot be reloaded, and stays as it was";
    const std::string hint = "restart the gateway to change it";
    Diagnostic warning = file.Find(key).value_or(file).Diagnose(message, hint);
    warning.severity = Severity::kWarning;
    Log(warning);
  };
  if (wanted.listen != in_force.listen) warn("listen");
  if (wanted.admin_listen != in_force.admin_listen) warn("admin_listen");
  wanted.listen = in_force.listen;
  wanted.admin_listen = in_force.admin_listen;
}

// One reading of the views and then of the identities.
class Round {
 public:
  Round(CurrentSnapshot& current, AuditLog& audit) : current_(current), audit_(audit) {}

  // Whether the views were edited before the last identities were read, which may then be meant
  // for other views.
  bool overtaken() const { return overtaken_; }

  std::optional<WantedContent> Run(const ConfigOrigin& origin, FileLog& files) {
    const Config in_force = current_.Get()->config;
    Config wanted = in_force;
    view_files_.Note(origin.file);
    bool sound = TryStep([&] {
      const Yaml yaml = Yaml::Load(origin.file);
      Salvage(yaml, wanted);
      wanted = ReadConfig(yaml, origin.overrides);
      KeepListeners(yaml, in_force, wanted);
    });
    Policies policies;
    if (sound) sound = ExpectViews(wanted, policies);
    files.Add(view_files_.stamps());
    NoteAccessFiles(in_force, files);
    NoteAccessFiles(wanted, files);
    sound &= ApplyIdentities(wanted, in_force);
    sound &= ApplyOrRefresh(wanted.audit, in_force.audit, [&](const AuditConfig& config) {
      audit_.Reopen(config);
      current_.Update([&](Snapshot& next) { next.config.audit = config; });
    });
    if (!sound) return std::nullopt;
    return WantedContent{std::move(wanted), std::move(policies), current_.Get()->identities};
  }

 private:
  // Says whether all are sound.
  bool ExpectViews(const Config& config, Policies& policies) {
    const auto snapshot = current_.Get();
    for (const auto& view : config.views) {
      const auto served = snapshot->views.find(view.first);
      const Policy* earlier = served != snapshot->views.end() ? &served->second.policy() : nullptr;
      TryStep([&] { policies.emplace(view.first, LoadPolicy(view.second, view_files_, earlier)); });
    }
    current_.Update([&](Snapshot& next) {
      next.outgoing.Expect(config, policies);
      next.outgoing.Hold(next.views, next.identities);
    });
    return policies.size() == config.views.size();
  }

  bool ApplyIdentities(const Config& wanted, const Config& in_force) {
    bool sound = ApplyOrRefresh(wanted.auth.users_file, in_force.auth.users_file,
                                [&](const auto& users) { ApplyUsers(users); });
    if (!ApplyOrRefresh(wanted.tls, in_force.tls, [&](const auto& tls) { ApplyTls(tls); })) {
      sound = false;
      SalvageAuthorities(wanted.tls.client_ca);
    }
    // The last, because it may wait for an identity provider.
    sound &= ApplyOrRefresh(wanted.auth.jwt, in_force.auth.jwt,
                            [&](const auto& jwt) { ApplyKeySet(jwt); });
    // Identities that stay as they were may have been meant for a view that is no longer wanted.
    if (sound) current_.Update([](Snapshot& next) { next.outgoing.Release(next.views); });
    return sound;
  }

  void PutInForce(const std::function<void(Snapshot&)>& change_identities) {
    overtaken_ = overtaken_ || !AreUnchanged(view_files_.stamps());
    current_.Update([&](Snapshot& next) {
      if (overtaken_) {
        next.outgoing.ExpectNone();
        next.outgoing.Hold(next.views, next.identities);
      }
      change_identities(next);
    });
  }

  void ApplyUsers(const std::optional<fs::path>& file) {
    const Identities loaded = LoadWhole({.users_file = file}, *current_.Get());
    PutInForce([&](Snapshot& next) {
      next.identities.users = loaded.users;
      next.config.auth.users_file = file;
    });
  }

  void ApplyKeySet(const std::optional<JwtSettings>& jwt) {
    const Identities loaded = LoadWhole({.jwt = jwt}, *current_.Get());
    PutInForce([&](Snapshot& next) {
      next.identities.tokens = loaded.tokens;
      next.config.auth.jwt = jwt;
    });
  }

  void ApplyTls(const TlsFiles& files) {
    const auto tls = LoadTlsContext(files);
    PutInForce([&](Snapshot& next) {
      next.tls = next.identities.client_authorities = tls;
      next.config.tls = files;
    });
  }

  // A fault in the server's own certificate or key must not keep an authority trusted.
  void SalvageAuthorities(const std::optional<fs::path>& file) {
    try {
      const auto authorities = LoadClientAuthorities(file);
      PutInForce([&](Snapshot& next) {
        next.identities.client_authorities = authorities;
        next.config.tls.client_ca = file;
      });
    } catch (const InputError&) {
      return;  // The first fault of the TLS files is in the log already.
    }
  }

  CurrentSnapshot& current_;
  AuditLog& audit_;
  FileLog view_files_;  // The configuration too.
  bool overtaken_ = false;
};

}  // namespace

void NoteAccessFiles(const Config& config, FileLog& files) {
  const auto note = [&files](const std::optional<fs::path>& file) {
    if (file) files.Note(*file);
  };
  note(config.auth.users_file);
  note(config.tls.certificate);
  note(config.tls.key);
  note(config.tls.client_ca);
  if (!config.auth.jwt) return;
  note(config.auth.jwt->jwks_file);
  note(config.auth.jwt->provider.ca_file);
}

std::optional<WantedContent> ReloadAccess(const ConfigOrigin& origin, CurrentSnapshot& current,
                                          AuditLog& audit, FileLog& files) {
  constexpr int kMostRounds = 5;
  for (int rounds = 1;; ++rounds) {
    Round round(current, audit);
    FileLog read;
    std::optional<WantedContent> wanted = round.Run(origin, read);
    if (round.overtaken() && rounds < kMostRounds) continue;
    files.Add(read.stamps());
    if (!round.overtaken()) return wanted;
    LogError("the configuration or a view keeps changing while it is being read");
    return std::nullopt;
  }
}

}  // namespace viewgate
