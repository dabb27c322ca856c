#pragma once

#include "solver/model/model.h"

namespace drmax {

// A bound on the whole model from one plane above the function, and a knapsack for each row. It is weak, but costs
// about two evaluations and no linear program. Infinite if there is no such plane.
[[nodiscard]] double first_bound(const Model& model);

}  // namespace drmax
