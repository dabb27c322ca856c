// What the rows and bounds imply, whatever the objective.
#pragma once

#include "solver/base/limits.h"
#include "solver/model/model.h"

namespace drmax {

// Shrinks the model's box, and finds bounds for nonlinear variables where the rows imply any.
// Rows that no point meets exactly are widened by half their tolerance. Throws Halt if none meets even those.
void presolve(Model& model, const Limits& limits);

// Is there a direction in the linear variables alone that stays feasible for ever, and along which `slopes` rise?
[[nodiscard]] bool has_ray(const Model& model, Point slopes, const Limits& limits);

// The midpoint of two far apart vertices of `box` and the rows, or empty.
[[nodiscard]] Vector feasible_point(const Model& model, const Box& box, const Limits& limits);

}  // namespace drmax
