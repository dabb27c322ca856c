// Log-convex functions are convex, and stay log-convex under sums, products and positive powers. They start from
// exp(convex), and from negative powers of what is log-concave. Sums are left to the arithmetic of `asymptote`.
#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

// kPlus if u is log-convex, kMinus if -u is.
Sign log_convex_side(const Shape& u) { return Sign::of(u.asymptote); }

Sign log_convex_side(const Shapes& known, NodeId id) {
  const Dag::Node& node = known.dag()[id];
  if (node.op == Op::kMultiply) {
    Sign side = kPlus;
    for (const Link& link : known.dag().links(id)) {
      if (!log_convex_side(known[link.node]).known()) return kAnySign;
      side = side * log_convex_side(known[link.node]);
    }
    return side;
  }
  if (!is_elementary(node.op)) return kAnySign;
  const Shape& u = known[known.dag().operand(id)];
  if (node.op == Op::kExp && u.convex()) return kPlus;
  if (node.op == Op::kCosh && u.curvature == kZero) return kPlus;
  if (node.op != Op::kFixedPower || u.range.is_zero()) return kAnySign;
  if (node.number > 0 && log_convex_side(u) == kPlus) return kPlus;
  const bool log_concave = (u.order < kInfinity || u.concave()) && u.range.lo >= 0;
  return node.number < 0 && log_concave ? kPlus : kAnySign;
}

}  // namespace

void log_convexity_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  if (dag[id].op == Op::kLog && log_convex_side(known[dag.operand(id)]) == kPlus) shape.curvature.narrow(kPlus);
  const Sign side = log_convex_side(known, id);
  if (side == kPlus) shape.asymptote.lo = 0;
  if (side == kMinus) shape.asymptote.hi = 0;
  if (side == kPlus || side == kMinus) shape.curvature.narrow(side);
}

}  // namespace drmax
