// Variables with no bound, or with one like 1e9 that only stands for "large".
#pragma once

#include "solver/base/limits.h"
#include "solver/model/incumbent.h"

namespace drmax {

// Do nonlinear variables have such bounds?
[[nodiscard]] bool needs_enclosing(const Model& model);

// The model's box with those bounds made infinite.
[[nodiscard]] Box without_far_sides(const Model& model);

// The model's box with each of those bounds no more than `radius` times the size of `centre` away from it.
[[nodiscard]] Box trial_box(const Model& model, Point centre, double radius);

// Replaces them by bounds outside which no point is better than `best`, which it finds on the way. Where the objective
// does not fall off, a finite bound stays; for an infinite one it throws Halt, asking for a bound by name.
void enclose(Model& model, Solution& best, const Options& options, Limits& limits);

}  // namespace drmax
