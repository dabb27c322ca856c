#include "solver/presolve/reductions.h"

namespace drmax {

void put_in_fixed_variables(Workpiece& work) {
  const Box& box = work.box();
  Graph& graph = work.own_formula().graph;
  Substitution substitute(graph);
  bool any = false;
  for (int i = 0; i < box.size(); ++i) {
    if (box.lower[i] != box.upper[i] || !std::isfinite(box.lower[i])) continue;
    substitute.replace_variable(i, graph.constant(box.lower[i]));
    any = true;
  }
  for (int k = 0; k < work.rows.size() && any; ++k) {
    work.limits.check();
    const auto changes = [&](const Entry& atom) { return substitute(atom.column) != atom.column; };
    if (std::ranges::any_of(work.atoms[k], changes)) work.set_body(k, substitute(work.body(k)));
  }
}

}  // namespace drmax
