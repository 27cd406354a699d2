#pragma once

// How a command declares its options. Only command_line.cc sees the library that parses them,
// whose header takes longer to compile than all the commands together.

#include <cstddef>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace viewgate {

// The command line is wrong in itself, whatever the files hold.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A check failed, and the command has already said how.
class CheckFailed : public std::exception {};

// Takes one value of an option. It may throw UsageError, to which the option's name is added.
using Setter = std::function<void(const std::string&)>;

struct Option {
  enum class Count { kOptional, kRequired, kAny, kAtLeastOne };

  std::string name;        // "--view", or "QUERY" for a positional argument.
  std::string value_name;  // Empty for a flag or a positional argument.
  std::string help;
  Setter set;
  Count count = Count::kOptional;
};

// `run` owns what the options' setters write to. It reports failure by throwing.
struct Command {
  std::string name;
  std::string help;
  std::string example{};  // A command with subcommands shows all of theirs.
  std::vector<Option> options{};
  std::function<void()> run{};
  std::vector<Command> subcommands{};
};

struct Binding {
  std::string name;
  std::string value;
};

template <typename Text>
Setter Into(Text& text) {
  return [&text](const std::string& value) { text = value; };
}

template <typename Text>
Setter AppendTo(std::vector<Text>& list) {
  return [&list](const std::string& value) { list.emplace_back(value); };
}

Setter CountInto(size_t& count);

// Reads NAME=VALUE.
Setter BindingsInto(std::vector<Binding>& bindings);

Option CacheDirOption(Setter set);

Command QueryCommand();
Command ExplainCommand();
Command InitCommand();
Command CheckCommand();
Command ServeCommand();
Command UserCommand();

}  // namespace viewgate
