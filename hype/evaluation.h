#pragma once

#include <memory>
#include <string>
#include <variant>

#include "hype/expression/source_annotations.h"
#include "hype/run/environment.h"
#include "hype/view/view_tree.h"
#include "rewrite/query.h"

namespace viewgate {

// One query's run and its result, which lives on while the answer is written.
class Evaluation {
 public:
  struct Inputs {
    std::shared_ptr<const Store> store;
    std::shared_ptr<const Query> query;
    std::shared_ptr<const Parameters> parameters;
    Variables variables;
    Engine engine;
  };
  using Result = std::variant<NodeSet, MeteredString, double, bool>;

  explicit Evaluation(Inputs inputs, Tally* tally = nullptr);
  Evaluation(const Evaluation&) = delete;
  Evaluation& operator=(const Evaluation&) = delete;

  const Inputs& inputs() const { return inputs_; }
  Engine engine() const { return environment_.engine; }
  const Result& result() const { return result_; }
  ViewTree& tree() { return tree_; }

 private:
  Result Run();

  Inputs inputs_;
  Environment environment_;
  SourceAnnotations annotations_;
  ViewTree tree_;
  Result result_;
};

}  // namespace viewgate
