// The logarithm of a product of factors that keep their signs is a sum of smaller terms.
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

bool split(Draft& draft, const Link& summand, Combination& sum) {
  Dag& dag = draft.dag;
  if (dag[summand.node].op != Op::kLog) return false;
  const NodeId argument = dag.operand(summand.node);
  if (dag.offset(argument) != 0 || dag.summands(argument).size() != 1) return false;
  auto [product, coefficient] = dag.summands(argument)[0];
  if (dag[product].op != Op::kMultiply) return false;
  std::vector<Link> factors(dag.links(product).begin(), dag.links(product).end());
  for (Link& factor : factors) {
    const Sign sign = draft.shapes.of(factor.node).sign();
    if (sign != kPlus && sign != kMinus) return false;
    factor.weight = sign == kPlus ? 1 : -1;
    coefficient *= factor.weight;
  }
  if (!(coefficient > 0)) return false;
  sum.constant += summand.weight * std::log(coefficient);
  for (const auto& [node, sign] : factors)
    sum.links.push_back({dag.apply(Op::kLog, dag.affine(0, sign, node)), summand.weight});
  return true;
}

}  // namespace

void split_logarithms(Draft& draft) {
  draft.replace_summands([&](const Link& summand, Combination& sum) { return split(draft, summand, sum); });
}

}  // namespace drmax
