#include "gateway/auth/expiry.h"

#include <absl/time/time.h>
#include <re2/re2.h>

namespace viewgate {

std::optional<std::chrono::sys_seconds> ParseExpiry(std::string_view text) {
  // Abseil alone would also take a year of two digits, and words such as "infinite-future".
  static const RE2 kForm(R"([1-9]\d{3}-\d\d-\d\d([Tt].+)?)");
  std::string full(text);
  if (!RE2::FullMatch(full, kForm)) return std::nullopt;
  if (full.find_first_of("Tt") == std::string::npos) full += "T00:00:00Z";
  absl::Time time;
  if (!absl::ParseTime(absl::RFC3339_full, full, &time, nullptr)) return std::nullopt;
  return std::chrono::sys_seconds(std::chrono::seconds(absl::ToUnixSeconds(time)));
}

std::string WriteExpiry(std::chrono::sys_seconds time) {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%SZ",
                          absl::FromUnixSeconds(time.time_since_epoch().count()),
                          absl::UTCTimeZone());
}

}  // namespace viewgate
