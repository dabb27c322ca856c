// In `if u > 0 then u log u else 0`, and in u log(max(u, 1e-12)), one branch is taken only at an end of u's range, or
// on a sliver beside it. If the other branch is as good there, to within a small error, it replaces the choice.
#include <array>

#include "solver/expression/proof/jets.h"
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

constexpr double kSliver = 1e-5;        // as a share of the range, or of 1
constexpr double kLargestError = 5e-5;  // as a share of the summand's magnitude, or of 1: half the default gap
constexpr int kMostGuards = 32;         // in one summand

struct Guard {
  NodeId subject;
  Interval exception;  // holds every value of the subject for which the usual branch is not taken
  NodeId usual;
  NodeId rare;
};

// The guard of a choice between `above` and `below`, as the subject is above the limit or below it.
std::optional<Guard> at_limit(Draft& draft, NodeId subject, double limit, NodeId above, NodeId below) {
  const Interval range = draft.shapes.of(subject).range;
  const double sliver = kSliver * std::min(1.0, range.width());
  if (limit <= range.lo + sliver) return Guard{subject, hull(range.lo, limit), above, below};
  if (limit >= range.hi - sliver) return Guard{subject, hull(range.hi, limit), below, above};
  return std::nullopt;
}

std::optional<Guard> as_guard(Draft& draft, NodeId id) {
  const Dag& dag = draft.dag;
  NodeId test = id;
  std::array<NodeId, 2> branches{};  // if the test holds, and if not
  if (dag[id].op == Op::kIf) {
    branches = {dag.operand(id, 1), dag.operand(id, 2)};
    for (test = dag.operand(id); dag[test].op == Op::kNot; test = dag.operand(test))
      std::swap(branches[0], branches[1]);
    if (dag[test].op < Op::kLess || dag[test].op > Op::kEqual) return Guard{test, 0, branches[0], branches[1]};
  } else if ((dag[id].op == Op::kMin || dag[id].op == Op::kMax) && dag[id].count == 2) {
    branches = {dag.operand(id, 0), dag.operand(id, 1)};  // as if the test were "the first is less"
    if (dag[id].op == Op::kMax) std::swap(branches[0], branches[1]);
  } else {
    return std::nullopt;
  }
  const int side = dag[dag.operand(test, 1)].op == Op::kConstant ? 0 : 1;
  const NodeId subject = dag.operand(test, side);
  const Dag::Node& limit = dag[dag.operand(test, 1 - side)];
  if (limit.op != Op::kConstant || !std::isfinite(limit.number)) return std::nullopt;
  if (dag[test].op == Op::kEqual) return Guard{subject, limit.number, branches[1], branches[0]};
  return at_limit(draft, subject, limit.number, branches[1 - side], branches[side]);
}

// The last of `nodes`, with `replacement` in the place of `replaced`. None if that would touch the operand of a jump.
NodeId substituted(Dag& dag, const std::vector<NodeId>& nodes, NodeId replaced, NodeId replacement) {
  std::vector<NodeId> images;
  for (const NodeId id : nodes) {
    std::vector<Link> operands(dag.links(id).begin(), dag.links(id).end());
    for (Link& link : operands) link.node = images[std::ranges::lower_bound(nodes, link.node) - nodes.begin()];
    const bool jumps = is_logical(dag[id].op) || dag[id].op == Op::kFloor || dag[id].op == Op::kCeil;
    images.push_back(id == replaced ? replacement : dag.with_operands(id, operands));
    if (jumps && images.back() != id) return Dag::kNone;
  }
  return images.back();
}

// The most by which two nodes differ on the guard's exception; infinite if one may be undefined there.
double largest_difference(Draft& draft, const Guard& guard, NodeId a, NodeId b) {
  const auto range = [&](NodeId id) {
    Jets jets(draft.dag, draft.shapes.box(), id, {guard.subject}, {guard.exception});
    return jets.enclose({{guard.exception}}) ? jets.value() : kReals;
  };
  return (range(a) - range(b)).magnitude();
}

bool remove(Draft& draft, const std::vector<NodeId>& nodes, NodeId choice, const Guard& guard, Link& summand) {
  const NodeId usual = substituted(draft.dag, nodes, choice, guard.usual);
  const NodeId rare = substituted(draft.dag, nodes, choice, guard.rare);
  if (usual == Dag::kNone || rare == Dag::kNone) return false;
  const bool exact = largest_difference(draft, guard, guard.usual, guard.rare) == 0;
  const double change = exact ? 0 : largest_difference(draft, guard, usual, rare);
  if (!(change <= kLargestError * std::min(1.0, draft.shapes.of(usual).range.magnitude()))) return false;
  draft.error += (Interval(summand.weight) * change).magnitude();
  summand.node = usual;
  return true;
}

bool remove_one(Draft& draft, Link& summand) {
  const std::vector<NodeId> nodes = draft.nodes_if_doubtful(summand);
  int tried = 0;
  for (const NodeId id : nodes) {
    const auto guard = as_guard(draft, id);
    if (guard && ++tried <= kMostGuards && remove(draft, nodes, id, *guard, summand)) return true;
  }
  return false;
}

}  // namespace

void remove_guards(Draft& draft) {
  if (!draft.dag[draft.root].chooses) return;
  draft.replace_summands([&](Link summand, Combination& sum) {
    if (!draft.dag[summand.node].chooses || !std::isfinite(summand.weight)) return false;
    int removed = 0;
    while (removed < kMostGuards && remove_one(draft, summand)) ++removed;
    if (removed > 0) sum.links.push_back(summand);
    return removed > 0;
  });
}

}  // namespace drmax
