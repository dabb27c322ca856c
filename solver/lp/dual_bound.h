// Bounds on a linear program from any multipliers at all, after Neumaier and Shcherbina.
#pragma once

#include <vector>

#include "solver/base/box.h"

namespace drmax {

// The columns of a linear program, which maximises cost . v.
struct Columns {
  Box box;
  Vector cost;
  std::vector<bool> wide;  // its bounds, if it has any, say nothing of the size of its values

  [[nodiscard]] int size() const { return box.size(); }

  // Has it no box to go by?
  [[nodiscard]] bool is_open(int j) const {
    constexpr double kWidestBox = 1e3;
    return !box.bounded(j) || (wide[j] && box.width(j) > kWidestBox * (1 + std::abs(box.clamp(j, 0))));
  }

  int add(double lower, double upper, double price, bool is_wide) {
    box.lower.push_back(lower);
    box.upper.push_back(upper);
    cost.push_back(price);
    wide.push_back(is_wide);
    return size() - 1;
  }
};

using RowList = std::vector<const Row*>;

[[nodiscard]] RowList list_of(const std::vector<Row>& rows);

struct DualBound {
  double value = kInfinity;
  Vector duals;    // as they were used
  Vector reduced;  // cost - duals . rows
};

// For every feasible v:  cost . v <= duals . sides + reduced . v, and the last product is bounded over the box.
// That holds for any duals, so poor ones give a weak bound, never a false one. To keep it finite they are repaired: a
// dual whose side is infinite becomes 0, and the reduced costs of open columns are made exactly 0 where they must be.
// So the bound is true in exact arithmetic, with one exception: a direction in the open columns counts as flat if the
// rows cancel along it to 13 digits, and the costs to 12.
[[nodiscard]] DualBound dual_bound(const Columns& columns, const RowList& rows, Vector duals);

// The same over the wide columns alone. For every feasible v, cost . v is at most the value plus the other columns'
// reduced costs times their values.
[[nodiscard]] DualBound price_rows(Columns columns, const RowList& rows, Vector duals);

// Do these multipliers show that no point of the box meets the rows? The costs are ignored.
[[nodiscard]] bool proves_infeasible(Columns columns, const RowList& rows, Vector ray);

}  // namespace drmax
