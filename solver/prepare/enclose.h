#pragma once

#include "solver/base/limits.h"
#include "solver/model/incumbent.h"

namespace drmax {

// The model's box with each infinite side of a nonlinear variable put `radius` times the size of `centre` away from it.
[[nodiscard]] Box trial_box(const Model& model, Point centre, double radius);

[[nodiscard]] bool needs_enclosing(const Model& model);

// Gives every nonlinear variable finite bounds, outside which no point is better than `best`, which it finds on the
// way. Throws Halt, asking for a bound by name, if the objective does not fall off in some direction.
void enclose(Model& model, Solution& best, const Options& options, const Limits& limits);

}  // namespace drmax
