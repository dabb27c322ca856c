#include "solver/expression/terms/moduli.h"

#include <functional>

#include "solver/expression/algebra/quadratic.h"

namespace drmax {
namespace {

constexpr double kMostProducts = 1e8;

// The two factors of a product of linear forms.
std::optional<std::array<NodeId, 2>> factors_of(const Dag& dag, NodeId id) {
  const Dag::Node& node = dag[id];
  if (!(node.op == Op::kFixedPower && node.number == 2) && !(node.op == Op::kMultiply && node.count == 2))
    return std::nullopt;
  const std::array factors{dag.operand(id), dag.operand(id, node.count - 1)};
  const auto is_variable = [&](const Link& link) { return dag[link.node].op == Op::kVariable; };
  const auto is_form = [&](NodeId factor) { return std::ranges::all_of(dag.summands(factor), is_variable); };
  return std::ranges::all_of(factors, is_form) ? std::optional(factors) : std::nullopt;
}

struct Product {
  double weight;
  std::array<NodeId, 2> factors;
};

// The monomials of a sum of products, multiplied out one variable at a time. Each square is raised by what the rounding
// of its variable's monomials may hide, since |x y| <= (s x^2 + y^2 / s) / 2 for any scale s.
std::vector<Monomial> multiplied_out(const Dag& dag, const std::vector<Product>& products, int variables,
                                     const Limits& limits) {
  std::vector<std::vector<Link>> cofactors(variables);
  double work = 0;
  for (const auto& [weight, factors] : products) {
    for (const int k : {0, 1}) {
      for (const auto& [node, a] : dag.summands(factors[k]))
        cofactors[dag[node].variable].push_back({factors[1 - k], weight * a / 2});
    }
    work += static_cast<double>(dag.summands(factors[0]).size() * dag.summands(factors[1]).size());
  }
  if (work > kMostProducts) return {};
  std::vector<Monomial> monomials;
  Vector roundings;
  Vector roots(variables);  // of the squares' sizes
  std::vector<Sum> row(variables);
  for (int i = 0; i < variables; ++i) {
    limits.check();
    std::vector<int> partners;
    for (const auto& [form, weight] : cofactors[i]) {
      for (const auto& [node, b] : dag.summands(form)) {
        const int j = dag[node].variable;
        if (j < i || weight * b == 0) continue;
        if (row[j].magnitude() == 0) partners.push_back(j);
        row[j] += (j == i ? 1 : 2) * weight * b;
      }
    }
    roots[i] = std::sqrt(row[i].magnitude());
    for (const int j : partners) {
      const Sum sum = std::exchange(row[j], {});
      monomials.push_back({i, j, sum.value()});
      roundings.push_back(static_cast<double>(cofactors[i].size() + 2) * kEpsilon * sum.magnitude());
    }
  }
  Vector raises(variables);
  for (std::size_t m = 0; m < monomials.size(); ++m) {
    const auto& [i, j, value] = monomials[m];
    raises[i] += roundings[m] / 2 * roots[i] / roots[j];
    raises[j] += roundings[m] / 2 * roots[j] / roots[i];
  }
  for (auto& [i, j, value] : monomials) value += i == j ? raises[i] : 0;
  return all_finite(raises) ? monomials : std::vector<Monomial>();
}

}  // namespace

bool is_concave_quadratic(const Dag& dag, const Part& part) {
  if (!part.concave || dag[part.summand.node].degree != 2) return false;
  return std::ranges::all_of(dag.summands(part.summand.node),
                             [&](const Link& summand) { return factors_of(dag, summand.node).has_value(); });
}

Vector moduli_of(const Dag& dag, const std::vector<Part>& parts, int variables, const Limits& limits) {
  std::vector<Product> products;
  for (const Part& part : parts) {
    for (const auto& [node, weight] : is_concave_quadratic(dag, part) ? dag.summands(part.summand.node) : Links())
      products.push_back({part.summand.weight * weight, *factors_of(dag, node)});
  }
  const std::vector<Monomial> monomials = multiplied_out(dag, products, variables, limits);
  // Each square gives up the same share of itself, which is a power of 2 so that the share is exact.
  const auto is_concave_without = [&](int exponent) {
    limits.check();
    std::vector<Monomial> rest = monomials;
    for (auto& [i, j, value] : rest) value = i == j ? (value - Interval(std::ldexp(value, -exponent))).hi : value;
    return surely_concave(std::move(rest));
  };
  constexpr std::array kExponents{1, 4, 8, 14, 20, 28, 36, 41, 44, 47};
  const auto exponent = std::ranges::partition_point(kExponents, std::not_fn(is_concave_without));
  Vector moduli(variables);
  for (const auto& [i, j, value] : monomials) {
    if (i == j && exponent != kExponents.end()) moduli[i] = std::max(0.0, -std::ldexp(value, -*exponent));
  }
  return moduli;
}

}  // namespace drmax
