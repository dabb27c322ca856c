// A singular concave quadratic, such as minus a variance from few samples, is indefinite once its coefficients are
// rounded. Slightly larger squares make it surely concave.
#include "solver/expression/algebra/quadratic.h"
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {

void stiffen_quadratic(Draft& draft) {
  std::vector<Link> monomials = draft.summands();
  std::erase_if(monomials, [&](const Link& summand) { return !as_monomial(draft.dag, summand); });
  if (draft.shapes.of(draft.dag.sum(0, monomials)).understood()) return;

  std::vector<Link> extra;
  for (const Link& monomial : monomials) {
    if (draft.dag[monomial.node].univariate()) extra.push_back(monomial);
  }
  double error = 0;
  for (Link& square : extra) {
    square.weight *= concavity_margin(static_cast<int>(extra.size()));
    error += 2 * draft.shapes.of(square).range.magnitude();  // twice, for the rounding of the new weight
  }
  monomials.insert(monomials.end(), extra.begin(), extra.end());
  if (!std::isfinite(error) || !draft.shapes.of(draft.dag.sum(0, monomials)).concave()) return;
  extra.push_back({draft.root});
  draft.root = draft.dag.flat_sum(extra);
  draft.error += error;
}

}  // namespace drmax
