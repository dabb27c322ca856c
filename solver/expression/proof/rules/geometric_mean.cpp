// A weighted geometric mean of non-negative concave functions is concave. So orders add under products and scale under
// powers; a function of order at most 1 is concave, and one of any order has a concave logarithm.
// All of this is about sizes, so that x (-y) for y <= 0 is no different from x y.
#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

double order_of(const Shape& u) {
  const bool is_concave_in_size = (u.concave() && u.range.lo >= 0) || (u.convex() && u.range.hi <= 0);
  return is_concave_in_size ? std::min(u.order, 1.0) : u.order;
}

}  // namespace

void geometric_mean_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  const Dag::Node& node = dag[id];
  if (node.op == Op::kMultiply) {
    shape.order = 0;
    for (const Link& link : dag.links(id)) shape.order += order_of(known[link.node]);
  } else if (node.op == Op::kFixedPower && node.number > 0 &&
             (is_whole(node.number) || known[dag.operand(id)].range.lo >= 0)) {
    shape.order = node.number * order_of(known[dag.operand(id)]);
  } else if (node.op == Op::kSum && node.count == 1 && node.number == 0 && std::isfinite(dag.links(id)[0].weight)) {
    shape.order = order_of(known[dag.operand(id)]);
  } else if (node.op == Op::kLog && order_of(known[dag.operand(id)]) < kInfinity &&
             known[dag.operand(id)].sign() == kPlus) {
    shape.curvature.narrow(kMinus);
  }
  if (shape.order <= 1) shape.curvature.narrow(kMinus * shape.sign());
}

}  // namespace drmax
