// The input is a source document. It is read from memory, where it can name no other file.

#include <string>

#include "hype/load/load_source.h"
#include "tests/fuzz/clinic.h"
#include "tests/fuzz/targets.h"

namespace viewgate::fuzz {
namespace {

std::string RootAsXml(const std::shared_ptr<const Store>& store, Engine engine) {
  static const auto query = Query::Compile(View::WholeSource(), "/*", {});
  StringSink sink(kAnswerBytes);
  BoundView(store, View::WholeSource(), {})
      .Evaluate(query, {}, engine)
      .Write(AnswerFormat::kXml, {}, sink);
  const std::string& answer = sink.text();
  const size_t begin = answer.find('>') + 1;
  return answer.substr(begin, answer.rfind("</") - begin);
}

}  // namespace

void FuzzSource(std::string_view input) {
  std::shared_ptr<const Store> store;
  try {
    store = ParseSource(input);
  } catch (const InputError& error) {
    return Require(!error.diagnostics().empty(), "a refusal has a cause");
  }
  try {
    const std::string written = RootAsXml(store, Engine::kColumn);
    RequireSame(written, RootAsXml(ParseSource(written), Engine::kNode),
                "an answer reads back as the same document");
  } catch (const LimitExceeded&) {
    return;
  }
}

}  // namespace viewgate::fuzz
