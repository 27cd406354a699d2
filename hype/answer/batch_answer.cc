#include "hype/answer/batch_answer.h"

#include <utility>

#include "hype/answer/formats.h"
#include "hype/evaluation.h"
#include "hype/nodes/view_order.h"

namespace viewgate {

BatchAnswer::BatchAnswer(std::unique_ptr<Evaluation> evaluation)
    : evaluation_(std::move(evaluation)) {}
BatchAnswer::BatchAnswer(BatchAnswer&&) noexcept = default;
BatchAnswer::~BatchAnswer() = default;

size_t BatchAnswer::count() const {
  size_t count = 0;
  for (const Evaluation::Result& result : evaluation_->results())
    count += Count(std::get<NodeSet>(result));
  return count;
}

void BatchAnswer::Write(BatchEncoding, ByteSink& sink) {
  Output output(sink);
  output.Add(R"({"answers":[)");
  for (size_t i = 0; i < evaluation_->results().size(); ++i) {
    if (i > 0) output.Add(',');
    WriteNodes(AnswerFormat::kJson, evaluation_->tree(),
               {std::get<NodeSet>(evaluation_->results()[i]), {}, evaluation_->Warnings(i)},
               output);
  }
  output.Add("]}\n");
  output.Flush();
}

size_t BatchAnswer::Order() {
  size_t ordered = 0;
  for (const Evaluation::Result& result : evaluation_->results()) {
    VisitInViewOrder(evaluation_->tree().paths(), std::get<NodeSet>(result), 0, Page().limit,
                     [&ordered](NodeSpan batch) { ordered += batch.size(); });
  }
  return ordered;
}

}  // namespace viewgate
