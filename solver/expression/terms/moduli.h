#pragma once

#include "solver/expression/terms/parts.h"

namespace drmax {

// Is the part concave, and a sum of products of two linear forms?
[[nodiscard]] bool is_concave_quadratic(const Dag& dag, const Part& part);

// How strongly concave the sum q of those parts is: numbers m >= 0 for which q(x) + sum of m_i x_i^2 is still concave.
// They are positive for all its variables if it is strictly concave, and that can be shown; otherwise all are 0.
[[nodiscard]] Vector moduli_of(const Dag& dag, const std::vector<Part>& parts, int variables, const Limits& limits);

}  // namespace drmax
