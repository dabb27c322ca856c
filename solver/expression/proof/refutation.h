// The opposite of a proof: a point at which the Hessian surely has the wrong sign.
#pragma once

#include "solver/expression/proof/jets.h"
#include "solver/expression/structure.h"
#include "solver/expression/terms/parts.h"

namespace drmax {

// Tries the middle of each suspect, in the variables that are free in it, and each positive monomial of a quadratic.
// Once DR-submodularity is refuted, it also tries concavity near the lowest and the highest corner.
// An entry counts only if it is far above its own rounding, and above that of the summands which make it up.
[[nodiscard]] Refutations refute(Dag& dag, const Box& box, const std::vector<const Part*>& parts,
                                 std::span<const Box> suspects, Budget& budget);

}  // namespace drmax
