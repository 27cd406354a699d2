#pragma once

#include <optional>

#include "gateway/config/snapshot.h"
#include "gateway/http/audit_log.h"
#include "hype/load/file_stamp.h"

namespace viewgate {

// The quick half of a reload. It reads the configuration, and puts the users, the TLS files and the
// key set in force, each as soon as it is read and whatever else is broken. It reopens the audit
// file. Faults go to the log; the result is the configuration, if there were none. One thread at a
// time may call it.
std::optional<Config> ReloadAccess(const ConfigOrigin& origin, CurrentSnapshot& current,
                                   AuditLog& audit, FileLog& files);

// Notes the files of `auth` and `tls`.
void NoteAccessFiles(const Config& config, FileLog& files);

}  // namespace viewgate
