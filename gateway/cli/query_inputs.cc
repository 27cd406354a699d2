#include "gateway/cli/query_inputs.h"

#include "gateway/config/progress_bar.h"
#include "gateway/http/log.h"
#include "gateway/http/query_request.h"
#include "policy/view_file/load_view.h"
#include "rewrite/base/unicode.h"

namespace viewgate {

std::vector<Option> QueryInputOptions(QueryInputs& inputs, Option::Count sources,
                                      Option::Count view, std::vector<Option> own) {
  using enum Option::Count;
  std::vector<Option> options = {
      {"QUERY", "", "Regular XPath; put -- before one that starts with -", Into(inputs.query),
       kRequired},
      {"--source", "FILE", "An XML file, or - for standard input; repeat it with --root",
       AppendTo(inputs.source.files), sources},
      {"--root", "NAME", "Makes the sources the children of a root of this name",
       Into(inputs.source.root)},
      {"--catalog", "FILE", "An XML catalog that says where the sources' DTDs are",
       Into(inputs.source.catalog)},
      CacheDirOption(Into(inputs.source.cache_dir)),
      {"--view", "FILE", "The view: a DTD with annotations", Into(inputs.view), view},
      {"--var", "NAME=VALUE", "Binds $NAME in the query; repeat it for a list",
       BindingsInto(inputs.variables), kAny},
      {"--ns", "PREFIX=URI", "Binds a prefix; =URI sets the default namespace",
       BindingsInto(inputs.namespaces), kAny}};
  options.insert(options.end(), own.begin(), own.end());
  return options;
}

void CheckSourceUsage(const SourceOptions& source) {
  if (source.files.size() > 1 && !source.root) {
    throw UsageError("several sources need --root NAME, which makes them one collection");
  }
  if (source.root && !IsNcName(*source.root)) {
    throw UsageError("--root: '" + *source.root + "' is not an XML name without a prefix");
  }
}

Variables VariablesOf(const QueryInputs& inputs) {
  Variables variables;
  for (const auto& [name, value] : inputs.variables) AddVariable(name, value, variables);
  return variables;
}

QueryOptions QueryOptionsOf(const QueryInputs& inputs) {
  QueryOptions options{.variables = TypesOf(VariablesOf(inputs))};
  for (const auto& [prefix, uri] : inputs.namespaces) {
    if (!options.namespaces.emplace(prefix, uri).second) {
      throw UsageError("--ns: the prefix '" + prefix + "' is bound twice");
    }
  }
  return options;
}

std::shared_ptr<const View> LoadViewOrWholeSource(const QueryInputs& inputs) {
  return inputs.view ? View::Compile(LoadViewDefinition(*inputs.view)) : View::WholeSource();
}

LoadedSource LoadAndWarn(const SourceOptions& source) {
  FileLog files;
  LoadedSource loaded = LoadWithProgressBar(source, files);
  for (const Diagnostic& warning : loaded.warnings) Log(warning);
  return loaded;
}

InputError Located(const QueryError& error, std::string_view query) {
  Diagnostic fault{.message = error.what(), .hint = error.hint()};
  if (error.kind() == QueryError::Kind::kBadBinding) return InputError(fault);
  fault.file = "query";
  return InputError(Locate(fault, query, error.span()));
}

}  // namespace viewgate
