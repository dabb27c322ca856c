#pragma once

#include "nlreader/asl_objective.h"
#include "solver/base/limits.h"
#include "solver/drmax.h"

namespace drmax::nl {

// Does some imported function set none of its derivatives, at up to two points where it has a value, and the integer
// variables are whole? Returns the last such point if so, and otherwise nothing.
[[nodiscard]] Vector point_without_derivatives(AslObjective& objective, std::span<const Variable> variables,
                                               Limits& limits);

// Compares the imported functions' slopes with differences of their values, at a few points inside the bounds.
// That takes seven evaluations, however many arguments they have; only a mismatch is traced to its argument.
// Throws ObjectiveError for a mismatch, with its likely cause, for a value that changes, and for an error at every
// point. Returns the first point, at which a later evaluation shows whether the values have changed since.
[[nodiscard]] Vector check_derivatives(AslObjective& objective, std::span<const Variable> variables, int seed,
                                       Limits& limits);

}  // namespace drmax::nl
