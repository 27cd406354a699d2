#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "gateway/cli/client/client_inputs.h"
#include "rewrite/base/diagnostic.h"

namespace viewgate {

// The queries of the command line, then those of --queries, and where each came from.
class QueryList {
 public:
  // Throws UsageError or InputError.
  explicit QueryList(const ClientInputs& inputs);

  const std::vector<std::string>& texts() const { return texts_; }

  // Makes a diagnostic about one query name its place: its number, or its file and line.
  Diagnostic Placed(Diagnostic diagnostic, size_t query) const;

  void Warn(const std::vector<std::string>& warnings, size_t query) const;

 private:
  std::vector<std::string> texts_;
  std::vector<size_t> lines_;  // 0 for the command line.
  std::string file_;
};

}  // namespace viewgate
