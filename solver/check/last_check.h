// The answer is held against the user's own problem, not against what presolve and simplification have made of it.
// A contradiction shows a fault in some step, though not in which. Each of these throws Halt with Status::kFailed.
#pragma once

#include "solver/model/black_box.h"

namespace drmax {

// Returns by how much x violates the rows. It must meet them within `feastol`, and meet bounds and integrality.
double check_point(const Problem& problem, const Options& options, Point x);

// From x, where the objective is `value`, it must improve along the ray as the variables' slopes say.
void check_ray(const BlackBox& objective, Point x, double value, Point ray);

// The bound must not be below the value at a feasible point. Both are those of the maximisation, and `magnitude` is
// that of the numbers which make up the value.
void check_bound(double bound, double value, double magnitude, Assumption assumption, const Options& options);

}  // namespace drmax
