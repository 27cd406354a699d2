// The worked examples of cases.json, whose answers come from neither the model nor the product.

#include <gtest/gtest.h>

#include <fstream>
#include <functional>
#include <nlohmann/json.hpp>

#include "tests/model/check_answer.h"
#include "tests/model/product.h"
#include "tests/model/xml.h"

namespace viewgate::model {
namespace {

using Json = nlohmann::json;
using Answerer = std::function<Json(const Setting&, const Question&)>;

void ExpectSameAnswer(Json expected, Json actual) {
  actual.erase("warnings");
  for (size_t i = 0; expected.contains("items") && i < expected["items"].size(); ++i) {
    Json& item = expected["items"][i];
    if (!item.contains("xml") || i >= actual["items"].size()) continue;
    const Tree element = ReadXml(item["xml"].get<std::string>());
    item["xml"] = actual["items"][i].value("xml", "");
    EXPECT_NO_THROW(CheckElement(RootElementOf(*element), item["xml"], Prefixes::kIgnore));
  }
  EXPECT_EQ(expected.dump(), actual.dump());
}

void ExpectAllExamples(const Answerer& answer) {
  const Json examples =
      Json::parse(std::ifstream(VIEWGATE_SOURCE_DIR "/tests/conformance/cases.json"));
  ASSERT_FALSE(examples.at("groups").empty());
  for (const Json& group : examples.at("groups")) {
    Setting setting{.source = group.at("source"), .view = group.at("view")};
    for (const auto& parameter : group.at("params").items()) {
      setting.parameters.values[parameter.key()] = parameter.value().get<StringList>();
    }
    for (const Json& example : group.at("cases")) {
      SCOPED_TRACE(group.at("name").dump() + " " + example.at("query").dump());
      EXPECT_NO_THROW(
          ExpectSameAnswer(example.at("answer"), answer(setting, {.query = example.at("query")})));
    }
  }
}

Json ItemFor(const Node& node) {
  if (node.kind == Node::Kind::kText) return {{"kind", "text"}, {"value", node.value}};
  if (node.kind == Node::Kind::kAttribute) {
    return {{"kind", "attribute"}, {"name", node.name.Written()}, {"value", node.value}};
  }
  return {{"kind", "element"}, {"name", node.name.Written()}, {"xml", WriteXml(node)}};
}

Json AskModel(const Setting& setting, const Question& question) {
  const Reference reference(setting);
  const Value value = reference.Evaluate(question);
  if (std::holds_alternative<std::string>(value)) {
    return {{"type", "string"}, {"value", ToString(value)}};
  }
  if (std::holds_alternative<double>(value)) {
    return {{"type", "number"}, {"value", Json::parse(ToString(value))}};
  }
  Json items = Json::array();
  for (const Node* node : std::get<NodeSet>(value)) items.push_back(ItemFor(*node));
  return {{"count", items.size()}, {"items", items}};
}

TEST(WorkedExamples, HoldForTheModel) { ExpectAllExamples(AskModel); }

TEST(WorkedExamples, HoldForEachEngine) {
  for (const Engine engine : {Engine::kAuto, Engine::kPlainNode, Engine::kNode, Engine::kColumn}) {
    SCOPED_TRACE(NameOf(engine));
    ExpectAllExamples([&](const Setting& setting, const Question& question) {
      Answer answer = Ask(Bind(setting), question, engine);
      return Json::parse(Written(answer, AnswerFormat::kJson));
    });
  }
}

}  // namespace
}  // namespace viewgate::model
