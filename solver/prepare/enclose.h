// Bounds for the variables that have none, or only far ones.
#pragma once

#include "solver/base/limits.h"
#include "solver/model/incumbent.h"

namespace drmax {

// Replaces the far sides by bounds outside which no point is better than `best`, which it finds on the way. Where the
// objective does not fall off, or the work allowed runs out, a finite bound stays; for an infinite one it throws Halt,
// asking for a bound by name.
void enclose(Model& model, Solution& best, const Plan& options, Limits& limits);

}  // namespace drmax
