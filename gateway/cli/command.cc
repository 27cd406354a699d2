#include "gateway/cli/command.h"

#include "gateway/http/message.h"

namespace viewgate {

Setter CountInto(size_t& count) {
  return [&count](const std::string& value) {
    const auto parsed = ParseCount(value);
    if (!parsed) throw UsageError("'" + value + "' is not a whole number, 0 or more");
    count = *parsed;
  };
}

Setter BindingsInto(std::vector<Binding>& bindings) {
  return [&bindings](const std::string& text) {
    const size_t equals = text.find('=');
    if (equals == std::string::npos) throw UsageError("'" + text + "' is not NAME=VALUE");
    bindings.push_back({text.substr(0, equals), text.substr(equals + 1)});
  };
}

Option CacheDirOption(Setter set) {
  return {"--cache-dir", "DIR", "Keeps parsed sources in this folder, for a quick next start",
          [set = std::move(set)](const std::string& folder) {
            if (folder.empty()) throw UsageError("the folder's name is empty");
            set(folder);
          }};
}

}  // namespace viewgate
