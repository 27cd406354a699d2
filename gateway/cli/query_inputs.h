#pragma once

// What the commands that take a query, a view and a source have in common.

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gateway/cli/command.h"
#include "hype/load/load_source.h"
#include "rewrite/query.h"

namespace viewgate {

struct QueryInputs {
  SourceOptions source{};
  std::optional<std::filesystem::path> view{};
  std::vector<Binding> variables{};
  std::vector<Binding> namespaces{};
  std::string query{};
};

// The options that fill `inputs`, followed by the command's `own`.
std::vector<Option> QueryInputOptions(QueryInputs& inputs, Option::Count sources,
                                      Option::Count view, std::vector<Option> own);

// These throw UsageError.
void CheckSourceUsage(const SourceOptions& source);
QueryOptions QueryOptionsOf(const QueryInputs& inputs);
Variables VariablesOf(const QueryInputs& inputs);

// These throw InputError. Warnings go to standard error.
std::shared_ptr<const View> LoadViewOrWholeSource(const QueryInputs& inputs);
LoadedSource LoadAndWarn(const SourceOptions& source);

InputError Located(const QueryError& error, std::string_view query);

}  // namespace viewgate
