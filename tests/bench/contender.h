#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace viewgate::bench {

struct Source {
  std::vector<std::string> files;
  std::string root;  // Empty unless it is a collection.
};

struct Question {
  std::string query;
  std::string view;  // A file, or empty. Only viewgate has views.
  std::map<std::string, std::string> parameters;
};

// An engine with one source loaded.
class Contender {
 public:
  virtual ~Contender() = default;

  // What is timed: it compiles and evaluates the query, and gives the number of nodes or the
  // number.
  virtual std::function<size_t()> Prepare(const Question& question) = 0;
};

// `engine` is as the command line has it.
std::unique_ptr<Contender> LoadViewgate(const Source& source, const std::string& engine);
std::unique_ptr<Contender> LoadPugixml(const Source& source);

}  // namespace viewgate::bench
