#include "hype/evaluation.h"

#include <utility>

#include "hype/expression/route_walker.h"

namespace viewgate {

Evaluation::Evaluation(Inputs inputs, Tally* tally)
    : inputs_(std::move(inputs)),
      environment_{*inputs_.store, *inputs_.parameters, inputs_.variables,
                   ChooseEngine(*inputs_.store, inputs_.engine), tally},
      annotations_(environment_, inputs_.query->view().graph().source_plan),
      tree_(environment_, inputs_.query->view().graph(), inputs_.query->plan(), annotations_),
      result_(Run()) {}

Evaluation::Result Evaluation::Run() {
  const Plan& plan = inputs_.query->plan();
  Evaluator evaluator(tree_, plan);
  const Focus focus = {tree_.root_element()};
  evaluator.CheckPatterns(plan, focus);
  switch (plan.root->type()) {
    case ValueType::kNodeSet:
      return evaluator.routes().Select(*plan.root, focus);
    case ValueType::kNumber:
      return evaluator.Number(*plan.root, focus);
    case ValueType::kBoolean:
      return evaluator.Boolean(*plan.root, focus);
    default:
      return MeteredString(evaluator.String(*plan.root, focus).view());
  }
}

}  // namespace viewgate
