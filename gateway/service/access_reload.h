#pragma once

#include <optional>

#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "hype/load/file_stamp.h"

namespace viewgate {

// What the files said at one moment, for the slow half of a reload.
struct WantedContent {
  Config config;
  Policies policies;
  Identities identities;
};

// The quick half of a reload. It reads the configuration and the views, and puts the users, the TLS
// files and the key set in force, each as soon as it is read and whatever else is broken. It
// reopens the audit file. Faults go to the log, and leave no result. One thread at a time may call
// it.
std::optional<WantedContent> ReloadAccess(const ConfigOrigin& origin, CurrentSnapshot& current,
                                          AuditLog& audit, FileLog& files);

// Notes the files of `auth` and `tls`.
void NoteAccessFiles(const Config& config, FileLog& files);

}  // namespace viewgate
