#pragma once

#include <memory>
#include <vector>

#include "solver/expression/terms/parts.h"
#include "solver/terms/term.h"

namespace drmax {

// The constant and the slopes of `root`, with no terms yet.
[[nodiscard]] Decomposition linear_part(const Dag& dag, NodeId root, int variables);

// 1e9 (1 - x) has become 1e9 - 1e9 x, which rounds at the size of its constant even where it is small.
[[nodiscard]] inline double rounding_of_constant(double constant) {
  return std::isfinite(constant) ? 2 * kEpsilon * std::abs(constant) : 0;
}

// `root` as terms, given its parts. Those of no class become one term, the last. After this, `dag` must not change.
[[nodiscard]] Decomposition decompose(const std::shared_ptr<Dag>& dag, Shapes& shapes, NodeId root,
                                      std::vector<Part> parts);

// For each variable: is the sum of the parts affine in it while the others are held?
[[nodiscard]] std::vector<bool> multilinear_variables(const Dag& dag, const std::vector<Part>& parts, int variables);

}  // namespace drmax
