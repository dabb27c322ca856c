#pragma once

#include "solver/base/limits.h"
#include "solver/model/model.h"

namespace drmax {

// Facility location on a full table, whose rows are the clients.
struct Benefits {
  Point table;
  double weight = 1;
  double constant = 0;
  Vector linear;  // of each site, which is the model's binary of the same number
};

// To sort a large table takes longer than greedy does, and several times the table's memory. So this works on the table
// as it lies. It finds a point by greedy and swaps, bounds by Lagrange's relaxation, and closes in the model's box the
// sites that no point as good as that one opens. It calls `found` with each better point and each better bound.
void screen_sites(const Benefits& benefits, Model& model, const Limits& limits,
                  const std::function<void(Point x, double value, double bound)>& found);

}  // namespace drmax
