#include "solver/expression/algebra/anchor.h"

namespace drmax {

NodeId anchored(Dag& dag, const Box& box, NodeId id) {
  const double offset = dag.offset(id);
  if (dag[id].degree != 1 || offset == 0) return id;
  for (const bool lowest : {true, false}) {
    Sum corner;
    for (const auto& [node, weight] : dag.links(id)) {
      if (dag[node].op != Op::kVariable) return id;
      corner += weight * ((weight > 0) == lowest ? box.lower : box.upper)[dag[node].variable];
    }
    const double residue = std::abs(corner.value() + offset);
    if (residue == 0) return id;
    if (!std::isfinite(residue) || residue > 4 * kEpsilon * corner.magnitude()) continue;
    return dag.sum({-corner.value(), {dag.links(id).begin(), dag.links(id).end()}});
  }
  return id;
}

bool loses_margin(Interval written, Interval folded, double constants) {
  const double margin = abs(written).lo;
  const double change = std::abs(abs(folded).lo - margin);
  return margin > 0 && change > 1e-9 * margin && change <= 1e-12 * std::abs(constants);
}

}  // namespace drmax
