#pragma once

#include "solver/model/incumbent.h"

namespace drmax {

// Offers the last point that meets the nonlinear rows on the way to `target` from a feasible point of the box: from its
// highest corner, which is the likeliest to meet rows that ask for enough, from its lowest, or from the incumbent.
void bisect_towards(const Model& model, const Box& box, Point target, Incumbent& incumbent);

}  // namespace drmax
