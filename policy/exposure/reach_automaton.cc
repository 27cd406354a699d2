#include "policy/exposure/reach_automaton.h"

#include <algorithm>
#include <span>
#include <utility>

#include "policy/exposure/inputs.h"
#include "rewrite/syntax/fragment.h"

namespace viewgate {
namespace {

using Kind = Move::Kind;

// About 200 MB. The JATS DTD as a view takes under a twentieth of this.
constexpr size_t kMostMoves = 1'000'000;

const NodeTest kAnyName = {.kind = NodeTest::Kind::kName};

bool IsOneAttribute(const Expr& expr) {
  const auto* step = expr.As<Step>();
  return step != nullptr && step->axis == Axis::kAttribute && step->test.uri && step->test.local &&
         !AnyPositional(step->predicates);
}

// Each function adds moves from a place, and gives the place where they end. None adds a move into
// the place that it starts from. They recurse as deep as the parser allowed an expression to nest.
class ReachBuilder {
 public:
  explicit ReachBuilder(Ground ground) : ground_(ground) { NewPlace(); }

  ReachAutomaton OfView(const Rules& rules) && {
    for (size_t i = 0; i < rules.view().definition.elements.size(); ++i) {
      types_.push_back(NewPlace());
    }
    for (; Index(rule_) < rules.size(); rule_ = Next(rule_)) AddRule(rules[rule_]);
    return std::move(automaton_);
  }

  ReachAutomaton OfSubtrees(const ExprPtr& path) && {
    ShowSubtree(Follow(path, PlaceId::kStart), Sight::kPlain, Axis::kAttribute);
    return std::move(automaton_);
  }

 private:
  void AddRule(const Rule& rule) {
    const PlaceId owner = types_[rule.owner];
    switch (rule.kind) {
      case Rule::Kind::kRoot:
        return Link(Down(PlaceId::kStart, Axis::kChild, kAnyName), owner, Kind::kShows);
      case Rule::Kind::kChild:
        return Link(Follow(rule.expression, owner), types_[rule.child], Kind::kShows);
      case Rule::Kind::kText:
        return Show(Down(owner, Axis::kChild, {.kind = NodeTest::Kind::kText}), Sight::kPlain);
      case Rule::Kind::kAny:
        for (const Axis axis : {Axis::kChild, Axis::kAttribute}) {
          ShowSubtree(Down(owner, axis, {}), Sight::kPlain, Axis::kAttribute);
        }
        return;
      default:
        return AddValue(rule, owner);
    }
  }

  void AddValue(const Rule& rule, PlaceId owner) {
    const ExprPtr value = WithoutOuterString(rule.expression);
    const bool plain = IsOneAttribute(*rule.expression);
    if (plain) Show(Follow(value, owner), Sight::kPlain);
    const bool adds_filters = ground_ == Ground::kAllSourcesWithValueFilters;
    if (plain && (!adds_filters || value->As<Step>()->predicates.empty())) return;

    Move& computes = Add(owner, Kind::kComputesWhole);
    computes.expr = value;
    computes.tells_presence =
        rule.kind == Rule::Kind::kAttribute && rule.expression->type == ValueType::kNodeSet;
    const PlaceId whole = computes.target;
    reads_for_value_ = adds_filters;
    for (const Input& input : InputsOf(value, ValueType::kString)) {
      PlaceId at = whole;
      for (const ExprPtr& part : input.seen_through) {
        if (part != value) at = Go(at, Kind::kComputes, part);
      }
      if (plain) {
        Follow(input.path, at);
      } else {
        ShowInput(input, at, input.IsCopied() ? Sight::kCopied : Sight::kMasked);
      }
    }
    reads_for_value_ = false;
  }

  void ShowInput(const Input& input, PlaceId from, Sight sight) {
    const PlaceId end = Follow(input.path, from);
    if (input.takes_text()) return ShowSubtree(end, sight, Axis::kChild);
    Move& shows = Add(end, Kind::kShows);
    shows.sight = sight;
    shows.tells_name = input.use == Input::Use::kName;
  }

  void Show(PlaceId from, Sight sight) { Add(from, Kind::kShows).sight = sight; }

  // `widest` is kAttribute if attributes are shown too.
  void ShowSubtree(PlaceId from, Sight sight, Axis widest) {
    const PlaceId top = Go(from, Kind::kStay);
    Show(top, sight);
    for (const Axis axis : {Axis::kChild, widest}) {
      Move& down = Test(top, Kind::kDown, axis, {});
      down.target = top;
      down.takes_in = true;
      if (axis == widest) break;
    }
  }

  PlaceId Follow(const ExprPtr& path, PlaceId from) {
    if (const auto* step = path->As<Step>()) {
      const auto with = [step](std::vector<ExprPtr> predicates) {
        return MakeExpr(Step{step->axis, step->test, std::move(predicates)});
      };
      return Filter(step->predicates, from, with, [&](PlaceId at) { return Along(path, at); });
    }
    if (const auto* filtered = path->As<Filtered>()) {
      const auto with = [filtered](std::vector<ExprPtr> predicates) {
        return MakeExpr(Filtered{filtered->base, std::move(predicates)});
      };
      return Filter(filtered->predicates, from, with,
                    [&](PlaceId at) { return Follow(filtered->base, at); });
    }
    if (const auto* sequence = path->As<Path>()) {
      for (const ExprPtr& step : sequence->steps) from = Follow(step, from);
      return from;
    }
    if (const auto* closure = path->As<Closure>()) {
      const PlaceId loop = Go(from, Kind::kStay);
      const PlaceId end = Follow(closure->body, loop);
      Link(end, loop);
      return Go(closure->at_least_once ? end : loop, Kind::kStay);
    }
    if (const auto* operation = path->As<SetOperation>()) return Either(*operation, from);
    return path->As<Root>() != nullptr ? ToRoot(from) : Anywhere(path, from);
  }

  PlaceId Either(const SetOperation& operation, PlaceId from) {
    const PlaceId end = NewPlace();
    for (const ExprPtr& operand : operation.operands) {
      Link(Follow(operand, from), end);
      if (operation.op != SetOperation::Operator::kUnion) break;
    }
    return end;
  }

  // A position holds of a node only with the path that counted it, so that path is bracketed.
  template <typename WithPredicates, typename Base>
  PlaceId Filter(const std::vector<ExprPtr>& predicates, PlaceId from, WithPredicates with,
                 Base base) {
    const auto last = std::find_if(predicates.rbegin(), predicates.rend(),
                                   [](const ExprPtr& p) { return IsPositional(*p); });
    if (last == predicates.rend()) return Assume(predicates, base(from));
    const std::vector<ExprPtr> counted(predicates.begin(), last.base());
    const ExprPtr bracketed = open_.emplace_back(with(counted));
    const PlaceId end = Assume(counted, base(Go(from, Kind::kOpen, bracketed)));
    open_.pop_back();
    return Assume({last.base(), predicates.end()}, Go(end, Kind::kClose, bracketed));
  }

  PlaceId Assume(std::span<const ExprPtr> predicates, PlaceId at) {
    for (const ExprPtr& predicate : predicates) {
      if (reads_for_value_ || ground_ == Ground::kOneSummaryWithFilters) Read(predicate, at);
      if (!IsPositional(*predicate)) at = Go(at, Kind::kAssume, predicate);
    }
    return at;
  }

  void Read(const ExprPtr& predicate, PlaceId from) {
    const PlaceId at = Go(from, Kind::kStay, predicate);
    const bool counts = IsPositional(*predicate);
    // A position tells of the nodes that are passed over.
    if (counts && reads_for_value_) Show(at, Sight::kFilter);
    for (const Input& input : InputsOf(predicate, counts ? predicate->type : ValueType::kBoolean)) {
      ShowInput(input, at, Sight::kFilter);
    }
  }

  PlaceId Along(const ExprPtr& path, PlaceId from) {
    const Step& step = *path->As<Step>();
    if (step.axis == Axis::kChild || step.axis == Axis::kAttribute) {
      return Down(from, step.axis, step.test);
    }
    if (step.axis == Axis::kDescendant) return Down(Descend(from), Axis::kChild, step.test);
    PlaceId at = from;
    if (step.axis == Axis::kDescendantOrSelf) {
      at = Descend(from);
    } else if (step.axis != Axis::kSelf) {
      at = ground_ >= Ground::kAllSources ? Anywhere(path, from) : Leave(step.axis, from);
    }
    if (step.test.kind == NodeTest::Kind::kNode) return at;
    return Test(at, Kind::kIs, Axis::kSelf, step.test).target;
  }

  // The axes that leave the subtree.
  PlaceId Leave(Axis axis, PlaceId from) {
    const bool far =
        axis != Axis::kParent && axis != Axis::kFollowingSibling && axis != Axis::kPrecedingSibling;
    if (far) {
      from = Go(from, Kind::kStay);
      Link(from, from, Kind::kUp);
    }
    const PlaceId above = Go(from, axis == Axis::kAncestorOrSelf ? Kind::kStay : Kind::kUp);
    if (!IsSideways(axis)) return above;
    Move& beside = Test(above, Kind::kDown, Axis::kChild, {});
    beside.goes_back = axis == Axis::kPreceding || axis == Axis::kPrecedingSibling;
    return far ? Descend(beside.target) : beside.target;
  }

  // The step's own test, and the steps after it, still narrow what is reached.
  PlaceId Anywhere(const ExprPtr& step, PlaceId from) {
    const PlaceId at = Descend(ToRoot(from, step));
    const auto* axis = step->As<Step>();
    if (axis != nullptr && axis->axis == Axis::kAncestorOrSelf) Link(from, at);
    return at;
  }

  // `a/..` is a filter in all but form: it tells that there is an `a`.
  PlaceId ToRoot(PlaceId from, ExprPtr lost_at = nullptr) {
    if (reads_for_value_) Show(from, Sight::kFilter);
    return Go(from, Kind::kToRoot, std::move(lost_at));
  }

  PlaceId Descend(PlaceId from) {
    const PlaceId loop = Go(from, Kind::kStay);
    Test(loop, Kind::kDown, Axis::kChild, {}).target = loop;
    return Go(loop, Kind::kStay);
  }

  PlaceId Down(PlaceId from, Axis axis, const NodeTest& test) {
    return Test(from, Kind::kDown, axis, test).target;
  }

  Move& Test(PlaceId from, Kind kind, Axis axis, const NodeTest& test) {
    Move& move = Add(from, kind);
    move.expr = MakeExpr(Step{axis, test});
    move.test.emplace(axis, test);
    return move;
  }

  PlaceId Go(PlaceId from, Kind kind, ExprPtr expr = nullptr) {
    Move& move = Add(from, kind);
    move.expr = std::move(expr);
    return move.target;
  }

  void Link(PlaceId from, PlaceId to, Kind kind = Kind::kStay) { Add(from, kind).target = to; }

  Move& Add(PlaceId from, Kind kind) {
    if (++moves_ > kMostMoves) {
      throw InputError(Diagnostic{"the view is too large to analyse", "split it into several"});
    }
    const PlaceId target = NewPlace();
    return automaton_.places[Index(from)].moves.emplace_back(Move{kind, target, rule_});
  }

  PlaceId NewPlace() {
    automaton_.places.push_back({.inside = open_});
    return IdAt<PlaceId>(automaton_.places.size() - 1);
  }

  Ground ground_;
  ReachAutomaton automaton_;
  std::vector<PlaceId> types_;
  std::vector<ExprPtr> open_;
  RuleId rule_ = RuleId::kRoot;
  size_t moves_ = 0;
  bool reads_for_value_ = false;  // A value is being added, with what its filters read.
};

}  // namespace

ReachAutomaton ReachOfView(const Rules& rules, Ground ground) {
  return ReachBuilder(ground).OfView(rules);
}

ReachAutomaton ReachOfSubtrees(const ExprPtr& path) {
  return ReachBuilder(Ground::kAllSources).OfSubtrees(path);
}

}  // namespace viewgate
