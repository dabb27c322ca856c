// A quadratic is concave if its matrix is negative semidefinite.
#include "solver/expression/algebra/quadratic.h"

#include "solver/expression/proof/rules.h"

namespace drmax {

void quadratic_rule(const Shapes& known, NodeId id, Shape& shape) {
  const Dag& dag = known.dag();
  if (dag[id].op != Op::kSum || dag[id].degree != 2 || shape.curvature.known()) return;
  std::vector<Monomial> monomials;
  Sign squares = kZero;
  NodeId last = Dag::kNone;
  for (const Link& link : dag.links(id)) {
    if (dag[link.node].degree < 2) continue;
    const auto monomial = as_monomial(dag, link);
    if (!monomial || link.node <= last) return;
    last = link.node;
    if (monomial->first == monomial->second) squares = squares + Sign::of(monomial->value);
    monomials.push_back(*monomial);
  }
  if (squares != kPlus && squares != kMinus) return;
  for (Monomial& monomial : monomials) monomial.value *= squares == kPlus ? -1 : 1;
  if (surely_concave(std::move(monomials))) shape.curvature.narrow(squares);
}

}  // namespace drmax
