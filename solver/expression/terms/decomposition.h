#pragma once

#include <memory>
#include <vector>

#include "solver/expression/terms/parts.h"
#include "solver/terms/term.h"

namespace drmax {

// `root` as terms, given its parts. Those of no class become one term, the last. After this, `dag` must not change.
[[nodiscard]] Decomposition decompose(const std::shared_ptr<Dag>& dag, Shapes& shapes, NodeId root,
                                      std::vector<Part> parts);

// For each variable: is the sum of the parts affine in it while the others are held?
[[nodiscard]] std::vector<bool> multilinear_variables(const Dag& dag, const std::vector<Part>& parts, int variables);

}  // namespace drmax
