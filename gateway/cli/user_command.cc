#include <fmt/format.h>

#include <algorithm>

#include "gateway/auth/digest.h"
#include "gateway/cli/command.h"
#include "gateway/cli/output.h"
#include "gateway/config/config.h"
#include "gateway/config/users_file.h"
#include "gateway/config/write_file.h"
#include "hype/load/text_file.h"

namespace viewgate {
namespace {

namespace fs = std::filesystem;

struct Arguments {
  std::optional<fs::path> config;
  std::optional<fs::path> users;
  std::string name;
  std::vector<std::string> groups;
  std::vector<Binding> claims;
};

fs::path UsersFile(const Arguments& arguments) {
  if (arguments.config.has_value() == arguments.users.has_value()) {
    throw UsageError("give either --config FILE or --users FILE");
  }
  if (arguments.users) return *arguments.users;
  // A fault elsewhere in the configuration must not stand in the way of revoking a key.
  return Yaml::Load(*arguments.config).Get("auth").Get("users_file").Path();
}

Caller CallerOf(const Arguments& arguments) {
  if (arguments.name.empty()) throw UsageError("the name is empty");
  Caller caller{.name = arguments.name, .groups = arguments.groups};
  std::map<std::string, std::vector<Claim>> lists;
  for (const auto& [name, value] : arguments.claims) {
    lists[name].push_back({.kind = Claim::Kind::kText, .text = value});
  }
  for (const auto& [name, values] : lists) {
    caller.claims.members.push_back({.kind = Claim::Kind::kList, .name = name, .members = values});
  }
  return caller;
}

void Add(const Arguments& arguments) {
  const fs::path file = UsersFile(arguments);
  const std::string key = NewApiKey();
  const User user{CallerOf(arguments), Sha256Hex(key)};
  if (!fs::exists(file)) {
    CreateFile(file, WriteUsers({}), fs::perms::owner_read | fs::perms::owner_write);
  }
  ReplaceFile(file, [&] { return WithUser({file, ReadTextFile(file)}, user); });
  Print(key + "\n");
  FlushOutput();
  Tell("The key is shown only this once. Restart a running gateway to apply the change.\n");
}

void List(const Arguments& arguments) {
  for (const User& user : ReadUsers(Yaml::Load(UsersFile(arguments)))) {
    std::vector<std::string> groups = user.caller.groups;
    std::transform(groups.begin(), groups.end(), groups.begin(), YamlScalar);
    Print(fmt::format("{}\t{}\n", YamlScalar(user.caller.name), fmt::join(groups, ",")));
  }
}

void Revoke(const Arguments& arguments) {
  const fs::path file = UsersFile(arguments);
  ReplaceFile(file, [&] { return WithoutUser({file, ReadTextFile(file)}, arguments.name); });
  Tell("Revoked. Restart a running gateway to apply the change.\n");
}

}  // namespace

Command UserCommand() {
  using enum Option::Count;
  const auto arguments = std::make_shared<Arguments>();
  Arguments& a = *arguments;
  const Option name{"NAME", "", "The user's name", Into(a.name), kRequired};
  const Option config{"--config", "FILE", "A configuration that names the users file",
                      Into(a.config)};
  const Option users{"--users", "FILE", "The users file itself", Into(a.users)};
  const Option group{"--group", "NAME", "A group of the user's; repeat it for more",
                     AppendTo(a.groups), kAny};
  const Option claim{"--claim", "NAME=VALUE", "A claim of the user's; repeat it for a list",
                     BindingsInto(a.claims), kAny};
  return {.name = "user",
          .help = "Add, list and revoke users and their API keys",
          .subcommands = {{.name = "add",
                           .help = "Add a user, and print their new key",
                           .options = {name, config, users, group, claim},
                           .run = [arguments] { Add(*arguments); }},
                          {.name = "list",
                           .help = "Print each user's name and groups",
                           .options = {config, users},
                           .run = [arguments] { List(*arguments); }},
                          {.name = "revoke",
                           .help = "Remove a user and their key",
                           .options = {name, config, users},
                           .run = [arguments] { Revoke(*arguments); }}}};
}

}  // namespace viewgate
