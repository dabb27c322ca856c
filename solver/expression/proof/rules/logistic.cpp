// With c, d > 0, the function 1 / (d + c e^u) falls with u, and its second derivative has the sign of c e^u - d.
// Intervals cannot show this where the box ends at the point of inflection, as it usually does.
#include "solver/expression/proof/rules.h"

namespace drmax {

void logistic_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  const Dag::Node& node = dag[id];
  if (node.op != Op::kDivide && !(node.op == Op::kFixedPower && node.number == -1)) return;
  const NodeId bottom = dag.operand(id, node.count - 1);
  if (dag.summands(bottom).size() != 1) return;
  const auto [growth, c] = dag.summands(bottom)[0];
  const double d = dag.offset(bottom);
  if (dag[growth].op != Op::kExp || !(c > 0 && d > 0 && std::isfinite(c + d))) return;

  Interval scale = 1;
  if (node.op == Op::kDivide) {  // (b + a e^u) / (d + c e^u) is a constant plus (b - a d / c) / (d + c e^u)
    const NodeId top = dag.operand(id);
    if (!dag.proportion(top, bottom) || !std::isfinite(dag.offset(top))) return;
    scale = dag.offset(top) - Interval(dag.summands(top)[0].weight) * d / c;
  }
  const Expansion logistic{kReals, -1, c * known[growth].range - d, true};
  const Shape curve = scaled(composed(logistic, known[dag.operand(growth)]), scale);
  shape.narrow({kReals, curve.slope, curve.entries, curve.curvature});  // only these survive the added constant
}

}  // namespace drmax
