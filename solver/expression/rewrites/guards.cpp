// In `if u > 0 then u log u else 0`, one branch is taken only at an end of u's range, or on a sliver beside it.
// If the other branch is as good there, to within a tiny error, it replaces the whole.
#include "solver/expression/proof/jets.h"
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

constexpr double kSliver = 1e-6;        // as a share of the range, or of 1
constexpr double kLargestError = 1e-7;  // as a share of the summand's magnitude, or of 1

struct Guard {
  NodeId subject;
  Interval exception;  // holds every value of the subject for which the usual branch is not taken
  bool usually;
};

std::optional<Guard> as_guard(Draft& draft, NodeId condition) {
  const Dag& dag = draft.dag;
  bool negated = false;
  for (; dag[condition].op == Op::kNot; condition = dag.operand(condition)) negated = !negated;
  const Op op = dag[condition].op;
  if (op != Op::kLess && op != Op::kLessEqual && op != Op::kEqual) return Guard{condition, 0, !negated};
  const int side = dag[dag.operand(condition, 1)].op == Op::kConstant ? 0 : 1;
  const NodeId subject = dag.operand(condition, side);
  const Dag::Node& limit = dag[dag.operand(condition, 1 - side)];
  if (limit.op != Op::kConstant || !std::isfinite(limit.number)) return std::nullopt;
  if (op == Op::kEqual) return Guard{subject, limit.number, negated};
  const Interval range = draft.shapes.of(subject).range;
  const double sliver = kSliver * std::min(1.0, range.width());
  if (limit.number <= range.lo + sliver) return Guard{subject, hull(range.lo, limit.number), (side == 1) != negated};
  if (limit.number >= range.hi - sliver) return Guard{subject, hull(range.hi, limit.number), (side == 0) != negated};
  return std::nullopt;
}

// The values of a branch on the guard's exception; all reals if it may be undefined there.
Interval range_on_exception(Draft& draft, const Guard& guard, NodeId branch) {
  Jets jets(draft.dag, draft.shapes.box(), branch, {guard.subject}, {guard.exception});
  return jets.enclose({{guard.exception}}) ? jets.value() : kReals;
}

}  // namespace

void remove_guards(Draft& draft) {
  draft.replace_summands([&](const Link& summand, Combination& sum) {
    if (draft.dag[summand.node].op != Op::kIf || !std::isfinite(summand.weight)) return false;
    draft.limits.check();
    const auto guard = as_guard(draft, draft.dag.operand(summand.node));
    if (!guard) return false;
    const NodeId usual = draft.dag.operand(summand.node, guard->usually ? 1 : 2);
    const NodeId rare = draft.dag.operand(summand.node, guard->usually ? 2 : 1);
    const Interval change = range_on_exception(draft, *guard, usual) - range_on_exception(draft, *guard, rare);
    if (!(change.magnitude() <= kLargestError * std::min(1.0, draft.shapes.of(usual).range.magnitude()))) return false;
    draft.error += (summand.weight * change).magnitude();
    sum.links.push_back({usual, summand.weight});
    return true;
  });
}

}  // namespace drmax
