#include "solver/expression/excerpt.h"
#include "solver/expression/substitution.h"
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
  const auto is_constant = [&](const std::vector<Entry>& atoms) {
    return std::ranges::all_of(atoms,
                               [&](const Entry& atom) { return support_of(graph, substitute(atom.column)).empty(); });
  };
  for (int k = 0; k < work.rows.size() && any; ++k) {
    work.limits.check();
    const auto changes = [&](const Entry& atom) { return substitute(atom.column) != atom.column; };
    // A row that may name the objective stays nonlinear, since no linear program could hold a value such as 1e18.
    const auto is_free = [&](const Entry& entry) { return !box.bounded(entry.column); };
    if (std::ranges::any_of(work.rows[k].entries, is_free) && is_constant(work.atoms[k])) continue;
    if (std::ranges::any_of(work.atoms[k], changes)) work.set_body(k, substitute(work.body(k)));
  }
}

}  // namespace drmax
