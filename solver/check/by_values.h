// The check of a function that gives values alone. It keeps the integer variables whole.
#pragma once

#include "solver/base/limits.h"
#include "solver/model/model.h"

namespace drmax {

// A gain that has risen by more than this share of the values involved is no rounding.
inline constexpr double kNoiseOfGain = 1e-9;

// Compares the gain of a step at a random point with that at a higher one, about so many times, and takes at most its
// Share of the limits. Throws Halt if a gain rises, or if there is no value inside the box, which is finite.
void check_by_values(const Function& f, const Box& box, const Model& model, int comparisons, int seed,
                     const Limits& limits);

// The refusal of a function whose gain in variable i rises between two points.
[[nodiscard]] Halt rising_gain(const Frame& frame, int i, double before, double after, std::string_view where);

}  // namespace drmax
