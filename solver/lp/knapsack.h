#pragma once

#include "solver/lp/dual_bound.h"

namespace drmax {

// Duals for the price of a sort: each row in turn gets that of its continuous knapsack, at the costs which the earlier
// rows have left. They are optimal for one row, and for rows that share no column.
[[nodiscard]] Vector knapsack_duals(const Columns& columns, const RowList& rows);

// The bound at those duals.
[[nodiscard]] inline DualBound knapsack_bound(const Columns& columns, const RowList& rows) {
  return dual_bound(columns, rows, knapsack_duals(columns, rows));
}

}  // namespace drmax
