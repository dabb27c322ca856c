#pragma once

#include <vector>

#include "solver/base/limits.h"
#include "solver/lp/dual_bound.h"

namespace drmax {

struct MilpSolution {
  double bound = kInfinity;  // rests on Cbc's tolerances, and is raised by a hundred times them
  Vector v;                  // the best point, or empty
};

// Maximises with Cbc, among the points above `cutoff`. The listed columns are binary. At a limit there is no bound.
[[nodiscard]] MilpSolution solve_milp(const Columns& columns, const RowList& rows, const std::vector<int>& binaries,
                                      double cutoff, const Limits& limits);

}  // namespace drmax
