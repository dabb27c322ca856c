#pragma once

#include "solver/base/share.h"
#include "solver/check/inspector.h"

namespace drmax {

// The direction in which the function bends most upward at a point, or an approximation after so many steps of the
// method of Lanczos, each of which takes one gradient. With many variables, no random direction comes near it.
// Its entries are shares of the box's widths, and at most 1. Empty if a gradient is missing.
[[nodiscard]] Vector most_convex_direction(const Inspector& inspector, const Sample& base, int steps,
                                           const Share& share);

}  // namespace drmax
