// Linear rows: their value at a point, and what they imply for a box.
#pragma once

#include <vector>

#include "solver/base/box.h"

namespace drmax {

[[nodiscard]] inline bool has_sides(const Row& row) { return row.lower != -kInfinity || row.upper != kInfinity; }

// The numbers of the rows that have a side, and no function.
[[nodiscard]] std::vector<int> linear_rows_of(const Problem& problem);

// The row with sorted entries, none of them zero or repeated.
[[nodiscard]] Row tidied(Row row);

[[nodiscard]] Sum activity(const Row& row, Point x);

// By how much x violates the row, beyond the rounding of its activity.
[[nodiscard]] double violation(const Row& row, Point x);

// Rounds the bounds of the integer variables inward. False if the box is then empty.
[[nodiscard]] bool round_inward(Box& box, const std::vector<bool>& integer);

// Shrinks the box without losing a point that satisfies the rows. False if there is none.
[[nodiscard]] bool propagate(Box& box, const std::vector<Row>& rows, const std::vector<bool>& integer);

}  // namespace drmax
