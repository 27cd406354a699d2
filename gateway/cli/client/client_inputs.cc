#include "gateway/cli/client/client_inputs.h"

#include <absl/strings/ascii.h>

#include <cstdlib>
#include <utility>

#include "rewrite/base/unicode.h"

namespace viewgate {
namespace {

constexpr size_t kGreatestTimeoutSeconds = 86400;

Setter UrlInto(std::string& url) {
  return [&url](const std::string& value) {
    // The value is not quoted, since a faulty one may hold a password.
    if (!IsGatewayUrl(value)) {
      throw UsageError("it must be https://HOST[:PORT][/PATH], with no user, query or fragment");
    }
    url = value;
  };
}

Setter TimeoutInto(std::chrono::seconds& timeout) {
  return [&timeout](const std::string& value) {
    size_t seconds = 0;
    CountInto(seconds)(value);
    if (seconds == 0 || seconds > kGreatestTimeoutSeconds) {
      throw UsageError("it must be from 1 to " + std::to_string(kGreatestTimeoutSeconds));
    }
    timeout = std::chrono::seconds(seconds);
  };
}

Setter NotEmpty(Setter set) {
  return [set = std::move(set)](const std::string& value) {
    if (value.empty()) throw UsageError("the name is empty");
    set(value);
  };
}

std::string TokenFromEnvironment() {
  const char* value = std::getenv("VIEWGATE_TOKEN");
  std::string token(absl::StripAsciiWhitespace(value == nullptr ? "" : value));
  if (!IsBearerToken(token)) {
    throw UsageError("VIEWGATE_TOKEN must hold the key or JWT alone: ASCII, with no space inside");
  }
  return token;
}

// JSON cannot carry a stray byte, and a stand-in for it would ask something else.
void RequireText(const std::string& option, const Binding& binding) {
  if (FindNonXmlCharacter(binding.name) || FindNonXmlCharacter(binding.value)) {
    throw UsageError(option + ": '" + binding.name + "' is not UTF-8 text that XML can hold");
  }
}

}  // namespace

std::vector<Option> ClientOptions(ClientInputs& inputs, const std::vector<Option>& own) {
  using enum Option::Count;
  ClientSettings& settings = inputs.settings;
  std::vector<Option> options = {
      {"QUERY", "", "Regular XPath; put -- before one that starts with -", AppendTo(inputs.queries),
       kAny},
      {"--url", "URL", "The gateway; it is sent the key or JWT in VIEWGATE_TOKEN",
       UrlInto(settings.url), kRequired},
      {"--view", "NAME", "The view to ask", NotEmpty(Into(inputs.view)), kRequired},
      {"--ca", "FILE", "The authorities to trust, in place of the system's",
       NotEmpty(Into(settings.ca_file))},
      {"--cert", "FILE", "A client certificate, in PEM form", NotEmpty(Into(inputs.certificate))},
      {"--key", "FILE", "Its private key, unless that is in the same file",
       NotEmpty(Into(inputs.key))},
      {"--queries", "FILE", "Reads one query a line; - is standard input",
       NotEmpty(Into(inputs.queries_file))},
      {"--var", "NAME=VALUE", "Binds $NAME in the queries; repeat it for a list",
       BindingsInto(inputs.variables), kAny},
      {"--ns", "PREFIX=URI", "Binds a prefix; =URI sets the default namespace",
       BindingsInto(inputs.namespaces), kAny},
      {"--output-dir", "DIR", "Writes one file for each answer: 1.xml, 2.xml and so on",
       NotEmpty(Into(inputs.output_dir))},
      {"--timeout", "SECONDS", "The time for each request (default: 120)",
       TimeoutInto(settings.timeout)},
      {"--retries", "N", "How often to try again when a busy server says to (default: 3)",
       CountInto(settings.retries)},
      {"--answer-bytes", "N", "The most that a response may expand to (default: 1 GiB)",
       CountInto(settings.answer_bytes)},
      {"--stats", "", "Prints the bytes sent and saved, and times, on standard error",
       [&inputs](const std::string&) { inputs.stats = true; }}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

ClientSettings SettingsOf(const ClientInputs& inputs) {
  ClientSettings settings = inputs.settings;
  settings.token = TokenFromEnvironment();
  if (inputs.certificate) {
    settings.identity = {*inputs.certificate, inputs.key.value_or(*inputs.certificate)};
  } else if (inputs.key) {
    throw UsageError("--key needs --cert");
  }
  return settings;
}

QueryBindings BindingsOf(const ClientInputs& inputs) {
  QueryBindings bindings;
  for (const Binding& variable : inputs.variables) {
    RequireText("--var", variable);
    bindings.variables[variable.name].push_back(variable.value);
  }
  for (const Binding& prefix : inputs.namespaces) {
    RequireText("--ns", prefix);
    if (!bindings.namespaces.emplace(prefix.name, prefix.value).second) {
      throw UsageError("--ns: the prefix '" + prefix.name + "' is bound twice");
    }
  }
  return bindings;
}

}  // namespace viewgate
