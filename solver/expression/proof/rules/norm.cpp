// (c + sum of w |u|^p)^e with c, w >= 0 and e p >= 1 is a power, at least the first, of a norm of the vector (c, |u|).
// A norm is convex and rises with each |u|, so the whole is convex if every |u| is.
#include "solver/expression/proof/rules.h"

namespace drmax {

void norm_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  const double exponent = dag[id].number;
  if (dag[id].op != Op::kFixedPower || !(exponent > 0 && exponent < 1)) return;
  const auto is_power_of_convex = [&](const Link& link) {
    const Dag::Node& power = dag[link.node];
    if (!(link.weight > 0) || power.op != Op::kFixedPower || !(exponent * power.number >= 1)) return false;
    const Shape& u = known[dag.operand(link.node)];
    return (u.convex() && u.range.lo >= 0) || (u.curvature == kZero && std::fmod(power.number, 2) == 0);
  };
  const NodeId sum = dag.operand(id);
  if (dag.offset(sum) >= 0 && std::ranges::all_of(dag.summands(sum), is_power_of_convex)) shape.curvature.narrow(kPlus);
}

}  // namespace drmax
