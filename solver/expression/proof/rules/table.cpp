// On the unit cube, the multilinear extension T of a supermodular table that is 0 on sets of at most one member has
// T >= 0, T_i >= 0, T_ij >= 0 and T_ii = 0, since each is an average of the table's differences. The Hessian of T(q) is
// the sum of T_i H(q_i) and of T_ij grad q_i grad q_j'.
#include "solver/expression/proof/rules.h"

namespace drmax {

void table_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  if (dag[id].op != Op::kTable) return;
  Sign slope = kZero;
  Sign entries = kZero;
  for (const Link& link : dag.links(id)) {
    const Shape& q = known[link.node];
    if (q.range.lo < 0 || q.range.hi > 1) return;
    entries = entries + q.entries + slope * q.slope;
    slope = slope + q.slope;
  }
  shape = {{0, dag.table_of(id).back()}, slope, entries};
}

}  // namespace drmax
