#include "gateway/config/audit_config.h"

namespace viewgate {

AuditConfig ReadAuditConfig(const Yaml& map) {
  map.AllowKeys({"file"});
  const auto file = map.Find("file");
  if (!file || file->Text() == "-") return {};
  return {.file = file->Path()};
}

}  // namespace viewgate
