#pragma once

#include "solver/prepare/input.h"

namespace drmax {

// Takes a model from its outline to where it can be searched. The same input always gives the same model.
// `best`, which is in the model's frame throughout, gets the points that come up on the way.
// Throws Halt where that is the end: for a limit, a refusal, or a problem that is infeasible or unbounded.
void prepare(Model& model, Solution& best, const Input& input);

}  // namespace drmax
