#include "solver/expression/terms/parts.h"

#include "solver/expression/algebra/quadratic.h"

namespace drmax {
namespace {

// Summands that share a large subexpression have supports of quadratic total size. Past this, the rest stay together.
constexpr std::int64_t kSupportWork = 2'000'000;
constexpr std::int64_t kSupportWorkPerNode = 50;
constexpr int kPartsBetweenChecks = 256;

struct Sorted {
  std::vector<Link> curves;  // by variable
  std::vector<Link> monomials;
  std::vector<Link> others;
};

Sorted sort_summands(const Dag& dag, NodeId root, int variables) {
  std::vector<bool> crossed(variables);
  for (const Link& summand : dag.summands(root)) {
    const auto monomial = as_monomial(dag, summand);
    if (monomial && monomial->first != monomial->second) crossed[monomial->first] = crossed[monomial->second] = true;
  }
  Sorted sorted;
  for (const Link& summand : dag.summands(root)) {
    const Dag::Node& node = dag[summand.node];
    if (node.op == Op::kVariable) continue;
    const auto monomial = as_monomial(dag, summand);
    (monomial && crossed[monomial->first] ? sorted.monomials
     : node.univariate()                  ? sorted.curves
                                          : sorted.others)
        .push_back(summand);
  }
  std::ranges::stable_sort(sorted.curves, {}, [&](const Link& curve) { return dag[curve.node].variable; });
  return sorted;
}

}  // namespace

std::vector<Part> split_into_parts(Dag& dag, Shapes& shapes, NodeId root, const Limits& limits) {
  const auto [curves, monomials, others] = sort_summands(dag, root, shapes.box().size());
  std::vector<Part> parts;
  std::int64_t work = 0;
  const auto add = [&](Links summands) {
    if (parts.size() % kPartsBetweenChecks == 0) limits.check();
    const Link summand = summands.size() == 1 ? summands[0] : Link{dag.sum(0, summands)};
    const Shape shape = shapes.of(summand);
    parts.push_back({summand, dag.support(summand.node, &work), shape.concave(), shape.submodular()});
  };
  for (std::size_t first = 0, last = 0; first < curves.size(); first = last) {
    while (last < curves.size() && dag[curves[last].node].variable == dag[curves[first].node].variable) ++last;
    add(Links(curves).subspan(first, last - first));
  }
  if (!monomials.empty()) add(monomials);
  for (Links rest = others; !rest.empty();) {
    const std::size_t count = work < kSupportWork + kSupportWorkPerNode * dag.size() ? 1 : rest.size();
    add(rest.first(count));
    rest = rest.subspan(count);
  }
  return parts;
}

Part merge_parts(Dag& dag, const std::vector<Part>& parts) {
  if (parts.size() == 1) return {parts[0].summand, parts[0].support};
  std::vector<Link> summands;
  summands.reserve(parts.size());
  for (const Part& part : parts) summands.push_back(part.summand);
  const NodeId sum = dag.flat_sum(summands);
  return {{sum}, dag.support(sum)};
}

}  // namespace drmax
