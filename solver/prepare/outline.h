#pragma once

#include "solver/model/model.h"

namespace drmax {

// Throws InputError if the problem is malformed.
void validate(const Problem& problem);

// The model's variables and rows, with no function yet. Rows have sorted entries, none of them zero or repeated.
[[nodiscard]] Model outline(const Problem& problem, const Options& options);

// Reflects the variables whose `flips` are -1, in the box, the start and the rows.
void reflect(Model& model, Point flips);

}  // namespace drmax
