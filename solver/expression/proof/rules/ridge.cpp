// The Hessian of f(a . x) is f'' a a'. If the entries of a share a sign, as they do for a single variable, then
// "concave" and "DR-submodular" mean the same.
#include "solver/expression/proof/rules.h"

namespace drmax {

void ridge_rule(const Shapes& known, NodeId id, Shape& shape) {
  const NodeId axis = known.dag()[id].axis;
  if (axis == id || axis == Dag::kNone || known.dag()[axis].degree != 1 || !known[axis].slope.known()) return;
  shape.entries.narrow(shape.curvature);
  shape.curvature = shape.entries;
}

}  // namespace drmax
