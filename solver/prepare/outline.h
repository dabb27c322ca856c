#pragma once

#include "solver/model/model.h"

namespace drmax {

// The model's variables and linear rows, with no function yet. Rows have sorted entries, none of them zero or repeated.
[[nodiscard]] Model outline(const Problem& problem, const Options& options);

// Adds each side of the nonlinear rows of the objective's problem, with no terms yet.
void add_curved_rows(Model& model, const BlackBox& objective, const Options& options);

// Reflects the variables whose `flips` are -1, in the box, the start and the rows.
void reflect(Model& model, Point flips);

}  // namespace drmax
