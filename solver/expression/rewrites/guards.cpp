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
  Interval range = draft.shapes.of(subject).range;
  // What misses 0 by rounding may be computed as 0, and a root makes much of that.
  if (abs(range).lo <= kRounding * std::min(1.0, range.width())) range = hull(range, 0);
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

// A summand with a branch in the place of a choice. The simplified form has the tighter range if u and log u have
// been joined, and the verbatim one if the subject has been flattened away.
struct Substituted {
  NodeId simplified;
  NodeId verbatim;
};

// The summand is the last of `nodes`. Empty if the choice lies below a jump.
std::optional<Substituted> substitute(Dag& dag, const std::vector<NodeId>& nodes, NodeId choice, NodeId branch) {
  std::vector<Substituted> images;
  for (const NodeId id : nodes) {
    const auto operands = [&](NodeId Substituted::*form) {
      std::vector<Link> links(dag.links(id).begin(), dag.links(id).end());
      for (Link& link : links) link.node = images[std::ranges::lower_bound(nodes, link.node) - nodes.begin()].*form;
      return links;
    };
    const Dag::Node node = dag[id];
    const Substituted image{dag.with_operands(id, operands(&Substituted::simplified)),
                            dag.verbatim(node.op, node.number, operands(&Substituted::verbatim))};
    if (jumps(node.op) && image.verbatim != id) return std::nullopt;
    images.push_back(id == choice ? Substituted{branch, branch} : image);
  }
  return images.back();
}

bool remove(Draft& draft, const std::vector<NodeId>& nodes, NodeId choice, const Guard& guard, Link& summand) {
  const auto usual = substitute(draft.dag, nodes, choice, guard.usual);
  const auto rare = substitute(draft.dag, nodes, choice, guard.rare);
  if (!usual || !rare) return false;
  const auto on_exception = [&](NodeId id) {
    Jets jets(draft.dag, draft.shapes.box(), id, {guard.subject}, {guard.exception});
    return jets.enclose({{guard.exception}}) ? jets.value() : kReals;
  };
  const auto range = [&](const Substituted& f) { return meet(on_exception(f.simplified), on_exception(f.verbatim)); };
  const bool exact = (on_exception(guard.usual) - on_exception(guard.rare)).is_zero();
  const double change = exact ? 0 : (range(*usual) - range(*rare)).magnitude();
  if (!(change <= kLargestError * std::min(1.0, draft.shapes.of(usual->simplified).range.magnitude()))) return false;
  draft.error += (Interval(summand.weight) * change).magnitude();
  summand.node = usual->simplified;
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
