// The sum, product and chain rules, applied to signs.
#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

Shape constant(double value) {
  if (!std::isfinite(value)) return {};
  return {value, kZero, kZero, kZero, value};
}

Shape weighted_sum(const Shapes& known, NodeId id) {
  Shape sum = constant(known.dag()[id].number);
  Interval computed;
  for (const auto& [node, weight] : known.dag().links(id)) {
    const Shape term = scaled(known[node], weight);
    sum = {sum.range + term.range, sum.slope + term.slope, sum.entries + term.entries, sum.curvature + term.curvature,
           sum.asymptote + term.asymptote};
    computed.lo += weight * (weight > 0 ? known[node].range.lo : known[node].range.hi);
    computed.hi += weight * (weight > 0 ? known[node].range.hi : known[node].range.lo);
  }
  // 1 - 0.1 x is -6e-17 at x = 10, but is never computed as negative, since rounding is monotone.
  if (sum.range.straddles_zero() && computed.lo + known.dag()[id].number >= 0) sum.range.lo = 0;
  if (sum.range.straddles_zero() && computed.hi + known.dag()[id].number <= 0) sum.range.hi = 0;
  return sum;
}

// The Hessian of u v is u H(v) + v H(u) + grad u grad v' + grad v grad u'.
Shape product(const Shape& u, const Shape& v) {
  if (u.slope == kZero) return scaled(v, u.range);
  if (v.slope == kZero) return scaled(u, v.range);
  return {u.range * v.range, u.sign() * v.slope + v.sign() * u.slope,
          u.sign() * v.entries + v.sign() * u.entries + u.slope * v.slope};
}

}  // namespace

Shape scaled(const Shape& u, Interval weight) {
  if (!weight.bounded()) return {};
  if (weight.lo == 1 && weight.hi == 1) return u;
  const Sign sign = Sign::of(weight);
  const bool flipped = weight.lo == -1 && weight.hi == -1;
  return {flipped ? -u.range : weight * u.range, sign * u.slope, sign * u.entries, sign * u.curvature,
          sign.known() ? weight * u.asymptote : kReals};
}

// The Hessian of f(u) is f'' grad u grad u' + f' H(u).
Shape composed(const Expansion& outer, const Shape& u) {
  if (!outer.continuous) return {outer.value};
  const Sign first = Sign::of(outer.first);
  const Sign second = Sign::of(outer.second);
  return {outer.value, first * u.slope, second * (u.slope * u.slope) + first * u.entries, second + first * u.curvature};
}

void calculus_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  const Dag::Node& node = dag[id];
  if (node.op == Op::kConstant) {
    shape = constant(node.number);
  } else if (node.op == Op::kVariable) {
    shape = {{known.box().lower[node.variable], known.box().upper[node.variable]}, kPlus, kZero, kZero};
  } else if (node.op == Op::kSum) {
    shape = weighted_sum(known, id);
  } else if (node.op == Op::kMultiply) {
    shape = known[dag.operand(id)];
    for (const Link& link : dag.links(id).subspan(1)) shape = product(shape, known[link.node]);
  } else if (node.op == Op::kDivide) {
    const Shape& top = known[dag.operand(id, 0)];
    const Shape& bottom = known[dag.operand(id, 1)];
    shape = product(top, composed(elementary(Op::kFixedPower, -1, bottom.range), bottom));
    shape.range = top.range / bottom.range;
  } else if (node.op == Op::kIf) {
    shape.range = hull(known[dag.operand(id, 1)].range, known[dag.operand(id, 2)].range);
  } else if (is_logical(node.op)) {
    shape.range = truth(node.op, known[dag.operand(id)].range, known[dag.operand(id, node.count - 1)].range);
  } else if (is_elementary(node.op)) {
    const Shape& u = known[dag.operand(id)];
    shape = composed(elementary(node.op, node.number, u.range), u);
  }
}

}  // namespace drmax
