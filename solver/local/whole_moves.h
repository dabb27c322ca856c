#pragma once

#include "solver/model/model.h"

namespace drmax {

// Rounds the integer variables of `start` down, then improves them by unit steps: greedily, and by swaps that lower one
// variable and raise another. A step first has to lessen the rows' violation, and then to raise the objective.
// The continuous variables stay where they are. The point that is returned may be infeasible.
[[nodiscard]] Vector greedy_and_swaps(const Model& model, Point start);

}  // namespace drmax
