#pragma once

#include "solver/options/plan.h"
#include "solver/presolve/presolved.h"

namespace drmax {

// Turns the result of the reduced problem into the user's. The point is checked, and valued, by the user's own problem;
// if it fails there the result loses it, and with it any claim to be optimal. The duals, if they are wanted, come from
// the user's own rows, and so need no undoing.
void restore(const Presolved& presolved, const Plan& options, bool with_duals, Limits& limits, Result& result);

}  // namespace drmax
