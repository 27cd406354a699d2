#include <utility>

#include "hype/bound_view.h"
#include "hype/load/load_source.h"
#include "policy/view_file/load_view.h"
#include "tests/bench/contender.h"

namespace viewgate::bench {
namespace {

class Viewgate final : public Contender {
 public:
  Viewgate(const Source& source, Engine engine) : engine_(engine) {
    SourceOptions options = {.files = {source.files.begin(), source.files.end()}};
    if (!source.root.empty()) options.root = source.root;
    store_ = LoadSource(options).store;
  }

  std::function<size_t()> Prepare(const Question& question) override {
    const auto view = question.view.empty() ? View::WholeSource()
                                            : View::Compile(LoadViewDefinition(question.view));
    Parameters parameters;
    for (const auto& [name, value] : question.parameters) parameters.values[name] = {value};
    return [this, view, parameters, text = question.query] {
      const Budget budget({.time = std::chrono::minutes(10)});
      Answer answer =
          BoundView(store_, view, parameters).Evaluate(Query::Compile(view, text, {}), {}, engine_);
      if (answer.count()) return answer.Order({});
      StringSink number;
      answer.Write(AnswerFormat::kText, {}, number);
      return size_t{std::stoul(number.text())};
    };
  }

 private:
  std::shared_ptr<const Store> store_;
  Engine engine_;
};

}  // namespace

std::unique_ptr<Contender> LoadViewgate(const Source& source, const std::string& engine) {
  const std::map<std::string, Engine> engines = {{"auto", Engine::kAuto},
                                                 {"plain-node", Engine::kPlainNode},
                                                 {"node", Engine::kNode},
                                                 {"column", Engine::kColumn}};
  return std::make_unique<Viewgate>(source, engines.at(engine));
}

}  // namespace viewgate::bench
