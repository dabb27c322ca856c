// Quadratic forms: reading them off a graph, and showing them concave.
#pragma once

#include <optional>
#include <vector>

#include "solver/expression/algebra/dag.h"
#include "solver/terms/term.h"

namespace drmax {

using Monomial = QuadraticForm::Monomial;

// The summand as value * x[first] * x[second], if it is just that.
[[nodiscard]] std::optional<Monomial> as_monomial(const Dag& dag, const Link& summand);

// Is the sum of these monomials, no two of the same variables, surely concave? Rounding cannot make the answer wrong.
[[nodiscard]] bool surely_concave(std::vector<Monomial> monomials);

// A concave form of n variables passes surely_concave() once its squares are larger by this share, even if singular.
[[nodiscard]] double concavity_margin(int n);

}  // namespace drmax
