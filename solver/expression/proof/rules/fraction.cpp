// (a t + b) / (c t + d) is r + s / (c t + d), with r = a / c and s = b - r d, so it has the shape of a reciprocal.
#include "solver/expression/proof/rules.h"

namespace drmax {

void fraction_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  if (dag[id].op != Op::kDivide) return;
  const NodeId top = dag.operand(id, 0);
  const NodeId bottom = dag.operand(id, 1);
  const Shape& divisor = known[bottom];
  if (!dag.proportion(top, bottom) || !std::isfinite(dag.offset(top) + dag.offset(bottom))) return;
  const Expansion inverse = elementary(Op::kFixedPower, -1, divisor.range);
  if (!inverse.continuous) return;

  const Interval r = Interval(dag.summands(top)[0].weight) / dag.summands(bottom)[0].weight;
  const Interval s = dag.offset(top) - r * dag.offset(bottom);
  Shape reciprocal = composed(inverse, divisor);
  if (divisor.concave() && divisor.range.lo >= 0) reciprocal.asymptote.lo = 0;
  if (divisor.convex() && divisor.range.hi <= 0) reciprocal.asymptote.hi = 0;
  Shape fraction = scaled(reciprocal, s);
  fraction.range = r + s / divisor.range;
  fraction.asymptote += r;
  shape.narrow(fraction);
}

}  // namespace drmax
