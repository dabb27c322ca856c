// The search through a box for a place where the Hessian of a sum has the wrong sign.
#pragma once

#include <vector>

#include "solver/expression/proof/hessian_proof.h"

namespace drmax {

// Examines the block of the Hessian that belongs to `variables`, which are ascending. A part that lacks the property
// must have no other variables, and for kConcave no part may.
[[nodiscard]] Verdict subdivide(Property property, Dag& dag, const Box& box, const std::vector<int>& variables,
                                const std::vector<const Part*>& parts, Budget& budget);

}  // namespace drmax
