#include "gateway/cli/policy/report.h"

#include "gateway/cli/output.h"
#include "gateway/http/log.h"

namespace viewgate {

Option ReportFormatOption(ReportFormat& format) {
  return {"--format", "text|json", "The form of the report (default: text)",
          [&format](const std::string& name) {
            if (name != "text" && name != "json")
              throw UsageError("there is no format '" + name + "'");
            format = name == "json" ? ReportFormat::kJson : ReportFormat::kText;
          }};
}

void RunReporting(ReportFormat format, const std::function<void()>& run) {
  try {
    run();
  } catch (const InputError& error) {
    if (format == ReportFormat::kJson) {
      PrintJson(JsonValue::Object({{"ok", false}, {"diagnostics", ToJson(error.diagnostics())}}));
    }
    throw;
  }
}

void WarnOfUncountedNodes() {
  Log({.message = "a view has parameters, so the nodes that it shows are not counted",
       .hint = "bind them with --param NAME=VALUE",
       .severity = Severity::kWarning});
}

void PrintJson(const JsonValue& report) {
  Print(report.text() + "\n");
  FlushOutput();
}

JsonValue ToJson(const Diagnostic& diagnostic) {
  return JsonValue::Object(
      {{"severity", diagnostic.severity == Severity::kError ? "error" : "warning"},
       {"message", diagnostic.message},
       {"file", diagnostic.file},
       {"line", diagnostic.line},
       {"column", diagnostic.column},
       {"notes", JsonValue::Array(diagnostic.notes)},
       {"hint", diagnostic.hint}});
}

JsonValue ToJson(const std::vector<Diagnostic>& diagnostics) {
  return JsonValue::Array(diagnostics, [](const Diagnostic& each) { return ToJson(each); });
}

JsonValue ToJson(const Citation& citation) {
  const Diagnostic located = citation.place.Diagnose("");
  return JsonValue::Object(
      {{"rule", citation.text}, {"file", located.file}, {"line", located.line}});
}

JsonValue ToJson(const std::vector<Citation>& chain) {
  return JsonValue::Array(chain, [](const Citation& each) { return ToJson(each); });
}

JsonValue ToJson(const Example& example) {
  return JsonValue::Object({{"path", example.path},
                            {"chain", ToJson(example.chain)},
                            {"source", example.source},
                            {"parameters", JsonValue::Array(example.parameters)},
                            {"confirmed", example.confirmed}});
}

}  // namespace viewgate
