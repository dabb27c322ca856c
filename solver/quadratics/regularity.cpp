#include "solver/quadratics/regularity.h"

#include "solver/expression/proof/undefined.h"

namespace drmax {
namespace {

const QuadraticForm& form_of(const Model& model) { return std::get<QuadraticForm>(model.parts.terms[0].form); }

}  // namespace

bool is_quadratic(const Model& model) {
  return model.parts.terms.size() == 1 && std::holds_alternative<QuadraticForm>(model.parts.terms[0].form);
}

double Lattice::floor(double bound) const {
  if (step == 0 || !std::isfinite(bound)) return bound;
  const double noise = kRounding * (std::abs(bound) + std::abs(offset));
  return std::min(bound, offset + step * std::floor((bound - offset + noise) / step) + noise);
}

// The coefficients may be halves or quarters.
Lattice lattice_of(const Model& model, const Node& node) {
  constexpr double kUnit = 1.0 / 8;
  const auto is_whole = [&](int i) {
    const bool takes_ends = node.box.fixed(i) || (!node.at_ends.empty() && node.at_ends[i]);
    return model.integer[i] || (takes_ends && node.box.lower[i] == std::rint(node.box.lower[i]) &&
                                node.box.upper[i] == std::rint(node.box.upper[i]));
  };
  std::int64_t divisor = 0;
  const auto takes = [&](double coefficient, int i, int j) {
    const double units = coefficient / kUnit;
    if (units == 0) return true;
    if (units != std::rint(units) || !(std::abs(units) < 1e12) || !is_whole(i) || !is_whole(j)) return false;
    divisor = std::gcd(divisor, static_cast<std::int64_t>(units));
    return true;
  };
  for (int i = 0; i < model.size(); ++i) {
    if (!takes(model.parts.linear[i], i, i)) return {};
  }
  const std::vector<int>& support = model.parts.terms[0].support;
  for (const auto& [first, second, value] : form_of(model).monomials) {
    if (!takes(value, support[first], support[second])) return {};
  }
  return {model.parts.constant, kUnit * static_cast<double>(divisor)};
}

// A quadratic differs at two opposite points by the gradient at their middle times their difference.
std::optional<Symmetry> symmetry_of(const Model& model) {
  const Box& box = model.box;
  if (!is_quadratic(model) || !model.rows.empty() || !model.curved.empty() || model.lifting || box != model.declared)
    return std::nullopt;
  // The formula, as it was written, may lack a value at just one of two opposite points.
  if (model.formula == nullptr ||
      std::ranges::count(fragile_variables(*model.formula, model.in_users_terms(box)), true) > 0)
    return std::nullopt;
  std::vector<Sum> slopes(model.parts.linear.begin(), model.parts.linear.end());
  const std::vector<int>& support = model.parts.terms[0].support;
  for (const auto& [first, second, value] : form_of(model).monomials) {
    slopes[support[first]] += value * box.middle(support[second]);
    slopes[support[second]] += value * box.middle(support[first]);
  }
  Symmetry symmetry{support[0]};
  for (const int i : support) {
    if (!box.bounded(i) || std::abs(slopes[i].value()) > kRounding * slopes[i].magnitude()) return std::nullopt;
    symmetry.error += 2 * kRounding * slopes[i].magnitude() * box.width(i);
    if (slopes[i].magnitude() > slopes[symmetry.variable].magnitude()) symmetry.variable = i;
  }
  return symmetry;
}

}  // namespace drmax
