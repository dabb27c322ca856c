// A minimum has the Hessian of one of its operands, except at a kink between u and v, which adds a negative multiple
// of d d' with d = grad u - grad v. That is concave, and has no positive entry if the entries of d share a sign.
#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

constexpr std::int64_t kComparisonWork = 100'000;

// The sign of grad u - grad v, summand by summand.
Sign slope_of_difference(const Shapes& known, NodeId u, NodeId v) {
  const Links left = known.dag().summands(u);
  const Links right = known.dag().summands(v);
  Sign sign = kZero;
  for (std::size_t i = 0, j = 0; i < left.size() || j < right.size();) {
    const bool in_left = j == right.size() || (i < left.size() && left[i].node <= right[j].node);
    const bool in_right = i == left.size() || (j < right.size() && right[j].node <= left[i].node);
    const NodeId node = in_left ? left[i].node : right[j].node;
    const double weight = (in_left ? left[i++].weight : 0) - (in_right ? right[j++].weight : 0);
    sign = sign + Sign::of(weight) * known[node].slope;
  }
  return sign;
}

bool kinks_are_ordered(const Shapes& known, Links operands) {
  std::int64_t work = 0;
  for (const Link& link : operands) work += std::ssize(operands) * (1 + std::ssize(known.dag().summands(link.node)));
  if (operands.size() > 2 && work > kComparisonWork) return false;
  for (std::size_t i = 0; i < operands.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (!slope_of_difference(known, operands[i].node, operands[j].node).known()) return false;
    }
  }
  return true;
}

}  // namespace

void extremum_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Op op = known.dag()[id].op;
  if (op != Op::kMin && op != Op::kMax) return;
  const Links operands = known.dag().links(id);
  const Sign kink = op == Op::kMin ? kMinus : kPlus;
  shape = {known[operands[0].node].range, kZero, kinks_are_ordered(known, operands) ? kink : kAnySign, kink};
  for (const Link& link : operands) {
    const Shape& u = known[link.node];
    shape = {extremum(op, shape.range, u.range), shape.slope + u.slope, shape.entries + u.entries,
             shape.curvature + u.curvature};
  }
}

}  // namespace drmax
