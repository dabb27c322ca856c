#pragma once

#include "solver/expression/algebra/skeleton.h"

namespace drmax {

// Could expansion remove one of these variables? Not if its derivative differs between two points. This only saves
// work: a wrong "no" leaves a variable listed as nonlinear, and a "yes" is checked by the expansion.
[[nodiscard]] bool may_cancel(const Skeleton& nodes, const std::vector<int>& nonlinear);

}  // namespace drmax
