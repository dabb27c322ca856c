#include "solver/base/indices.h"
#include "solver/expression/algebra/quadratic.h"
#include "solver/expression/terms/forms.h"

namespace drmax {

bool recognise_quadratic(TermContext& context, const Part& part, Term& term) {
  const Dag& dag = *context.dag;
  const NodeId id = part.summand.node;
  if (context.has_quadratic || dag[id].degree != 2 || dag[id].univariate() || dag.offset(id) != 0) return false;
  QuadraticForm form;
  NodeId last = Dag::kNone;
  for (const Link& summand : dag.summands(id)) {
    const auto monomial = as_monomial(dag, summand);
    if (!monomial || summand.node <= last) return false;  // a sum that was kept as written may repeat a pair
    last = summand.node;
    form.monomials.push_back({place_in(part.support, monomial->first), place_in(part.support, monomial->second),
                              part.summand.weight * monomial->value});
  }
  term.form = std::move(form);
  context.has_quadratic = true;
  return true;
}

}  // namespace drmax
