#include "gateway/http/audit_line.h"

#include <fmt/compile.h>

#include <array>
#include <ctime>

#include "gateway/http/json_string.h"
#include "gateway/http/target.h"
#include "rewrite/base/overloaded.h"

namespace viewgate {
namespace {

constexpr size_t kVersion = 1;
// Of each text that a stranger can choose, so that refusals cannot fill the disk quickly.
constexpr size_t kStrangersBytes = 256;

void AppendValue(std::string_view text, std::string& json) { AppendJsonString(text, json); }

void AppendValue(size_t count, std::string& json) { json += fmt::format_int(count).c_str(); }

void AppendValue(const StringList& list, std::string& json) {
  json += '[';
  for (const std::string& text : list) {
    if (json.back() != '[') json += ',';
    AppendJsonString(text, json);
  }
  json += ']';
}

// A template, so that nothing converts to a variant by mistake.
template <std::same_as<VariableValue> Value>
void AppendValue(const Value& value, std::string& json) {
  std::visit(Overloaded{[&](double number) { json += fmt::to_string(number); },
                        [&](bool truth) { json += truth ? "true" : "false"; },
                        [&](const auto& text) { AppendValue(text, json); }},
             value);
}

template <typename Value, typename Order>
void AppendValue(const std::map<std::string, Value, Order>& members, std::string& json) {
  json += '{';
  for (const auto& [name, value] : members) {
    if (json.back() != '{') json += ',';
    AppendJsonString(name, json);
    json += ':';
    AppendValue(value, json);
  }
  json += '}';
}

template <typename Value>
void Add(std::string_view key, const Value& value, std::string& line) {
  line.append(",\"").append(key).append("\":");
  AppendValue(value, line);
}

void AddShortened(std::string_view key, std::string_view text, std::string& line) {
  if (!text.empty()) Add(key, text.substr(0, kStrangersBytes), line);
}

// RFC 3339, in UTC, to the microsecond.
std::string Now() {
  timespec now{};
  clock_gettime(CLOCK_REALTIME, &now);
  thread_local std::time_t formatted_at = 0;
  thread_local std::array<char, 32> second{};
  if (std::exchange(formatted_at, now.tv_sec) != now.tv_sec) {
    std::tm parts{};
    std::strftime(second.data(), second.size(), "%FT%T", gmtime_r(&now.tv_sec, &parts));
  }
  return fmt::format(FMT_COMPILE("{}.{:06}Z"), second.data(), now.tv_nsec / 1000);
}

void AddAccess(const Exchange& exchange, std::string& line) {
  AddShortened("client", exchange.request.peer, line);
  AddShortened("method", exchange.request.method, line);
  // Never the whole URL: some clients put a credential in it.
  AddShortened("path", PathOf(exchange.request.target), line);
  if (exchange.caller) {
    Add("caller", exchange.caller->name, line);
    Add("authenticated_by", CredentialName(exchange.caller->credential), line);
  }
  AddShortened("view", exchange.view_name, line);
  if (exchange.served != nullptr) Add("policy_sha256", exchange.served->policy_hash(), line);
  if (exchange.bound) Add("parameters", exchange.bound->parameters().values, line);
}

void AddQuery(const QueryRequest& asked, std::string& line) {
  if (asked.batch) {
    Add("queries", asked.batch->queries, line);
    Add("encoding", asked.batch->encoding.name, line);
  } else {
    Add("query", asked.query, line);
  }
  Add("variables", asked.variables.values, line);
  if (!asked.namespaces.empty()) Add("namespaces", asked.namespaces, line);
  if (asked.format) Add("format", asked.format->name, line);
  if (asked.page.offset != Page().offset) Add("offset", asked.page.offset, line);
  if (asked.page.limit != Page().limit) Add("limit", asked.page.limit, line);
}

void AddOutcome(const Exchange& exchange, const Response& response, std::string& line) {
  Add("status", static_cast<size_t>(response.status), line);
  if (const std::optional<Problem>& problem = exchange.problem) {
    Add("code", NameOf(problem->code), line);
    Add("reason", problem->reason.empty() ? problem->detail : problem->reason, line);
    if (problem->query) Add("failed_query", *problem->query, line);
  } else if (exchange.count) {
    Add("count", *exchange.count, line);
  }
  Add("response_bytes", exchange.request.method == "HEAD" ? 0 : response.body.size(), line);
}

}  // namespace

std::string AuditLine(const Exchange& exchange, const Response* response) {
  std::string line;
  line.reserve(1000);
  line += R"({"version":)";
  AppendValue(kVersion, line);
  Add("time", Now(), line);
  Add("request_id", exchange.id, line);
  AddAccess(exchange, line);
  if (exchange.asked) AddQuery(*exchange.asked, line);
  if (response != nullptr) {
    AddOutcome(exchange, *response, line);
  } else {
    Add("status", size_t{0}, line);
    Add("code", "connection_lost", line);
    Add("reason", "the client left, or ran past request_seconds, in mid-request", line);
  }
  const auto micros =
      (std::chrono::steady_clock::now() - exchange.began) / std::chrono::microseconds(1);
  line += fmt::format(FMT_COMPILE(",\"duration_ms\":{}.{:03}}}\n"), micros / 1000, micros % 1000);
  return line;
}

}  // namespace viewgate
