#include <map>

#include "solver/expression/algebra/interval.h"
#include "solver/expression/rewrites/multilinear.h"

namespace drmax {
namespace {

constexpr double kCostOfMonomial = 100;  // in additions

bool branches(const Multilinear::Factor& factor) { return factor.at_zero != 0 && factor.at_one != factor.at_zero; }

std::vector<ShortForm::Monomial> monomials_of(const Multilinear& polynomial, const Multilinear::Product& product) {
  std::vector<ShortForm::Monomial> monomials{{{}, product.weight}};
  for (const Multilinear::Factor& factor : polynomial.factors_of(product)) {
    const std::size_t count = monomials.size();
    for (std::size_t k = 0; k < count; ++k) {
      if (branches(factor)) monomials.push_back({monomials[k].coordinates, monomials[k].coefficient * factor.at_zero});
      const bool constant = factor.at_one == factor.at_zero;
      if (!constant) monomials[k].coordinates.push_back(factor.coordinate);
      monomials[k].coefficient *= constant ? factor.at_zero : factor.at_one - factor.at_zero;
    }
  }
  return monomials;
}

}  // namespace

double cost_by_expansion(const Multilinear& polynomial) {
  double cost = 0;
  for (const auto& product : polynomial.products) {
    const auto branchings = static_cast<int>(std::ranges::count_if(polynomial.factors_of(product), branches));
    cost += std::ldexp(kCostOfMonomial + product.count, branchings);
  }
  return cost;
}

std::optional<ShortForm> shorten_by_expansion(const Multilinear& polynomial, const Limits& limits) {
  std::map<std::vector<int>, Interval> coefficients;
  for (const auto& product : polynomial.products) {
    limits.check();
    const double rounding = 4 * (product.count + 1) * kEpsilon;  // also covers that of the product's own weight
    for (auto& [coordinates, coefficient] : monomials_of(polynomial, product)) {
      if (!std::isfinite(coefficient)) return std::nullopt;
      coefficients[std::move(coordinates)] += coefficient * Interval(1 - rounding, 1 + rounding);
    }
  }
  ShortForm form;
  for (const auto& [coordinates, range] : coefficients) {
    if (!range.bounded() || (coordinates.size() > 1 && range.lo > 0)) return std::nullopt;
    form.error += range.width();
    if (!range.contains(0)) form.monomials.push_back({coordinates, range.lo / 2 + range.hi / 2});
  }
  return form;
}

}  // namespace drmax
