#pragma once

#include <vector>

#include "solver/drmax.h"
#include "solver/expression/graph.h"

namespace drmax {

// expression = constant + sum of linear + a function of the variables in `nonlinear` alone.
struct AffinePart {
  double constant = 0;
  std::vector<Entry> linear;   // sorted, no zeros
  std::vector<int> nonlinear;  // sorted; empty if the expression is affine
  // The variables of all that is no polynomial, even where that cancels: 0 * log(x) has no value at x = 0.
  std::vector<int> fragile;
};

// Of the expression plus the entries `more`. A coefficient that cancels up to the rounding of the constants is 0.
// Works by algebra, never by samples, and sees terms cancel: x * (y + 1) - x * y is affine.
// Its cost follows the size of the expression at `root`, not that of the graph.
[[nodiscard]] AffinePart affine_part(const Graph& graph, NodeId root, std::span<const Entry> more = {});

}  // namespace drmax
