// The relative entropy u log(u / v) is convex in (u, v), and falls with v. So it is convex for an affine u >= 0 and a
// concave v >= 0, and u log(v / u) is concave. A constant inside the logarithm adds only a multiple of u.
#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

// The curvature of u log(ratio), if the ratio is a constant times u / v or v / u.
Sign curvature_with(const Shapes& known, NodeId u, NodeId ratio) {
  const Dag& dag = known.dag();
  if (dag.offset(ratio) != 0 || dag.summands(ratio).size() != 1 || !(dag.summands(ratio)[0].weight > 0))
    return kAnySign;
  const NodeId product = dag.summands(ratio)[0].node;
  if (dag[product].op != Op::kMultiply || dag[product].count != 2) return kAnySign;
  for (const int k : {0, 1}) {
    const NodeId top = dag.operand(product, k);
    const NodeId inverse = dag.operand(product, 1 - k);
    if (dag[inverse].op != Op::kFixedPower || dag[inverse].number != -1) continue;
    const NodeId bottom = dag.operand(inverse);
    const Shape& v = known[top == u ? bottom : top];
    if ((top == u || bottom == u) && v.concave() && v.sign() == kPlus) return top == u ? kPlus : kMinus;
  }
  return kAnySign;
}

// The other factor is a logarithm, or a sum of some and a constant.
Sign curvature_of_product(const Shapes& known, NodeId u, NodeId other) {
  const Dag& dag = known.dag();
  if (dag[u].degree != 1 || known[u].sign() != kPlus) return kAnySign;
  Sign curvature = kZero;
  for (const auto& [node, weight] : dag.summands(other)) {
    if (dag[node].op != Op::kLog) return kAnySign;
    curvature = curvature + Sign::of(weight) * curvature_with(known, u, dag.operand(node));
  }
  return std::isfinite(dag.offset(other)) ? curvature : kAnySign;
}

}  // namespace

void entropy_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  if (dag[id].op != Op::kMultiply || dag[id].count != 2) return;
  for (const int k : {0, 1})
    shape.curvature.narrow(curvature_of_product(known, dag.operand(id, k), dag.operand(id, 1 - k)));
}

}  // namespace drmax
