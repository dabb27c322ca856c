#pragma once

#include "solver/lp/dual_bound.h"

namespace drmax {

// The change of units v = origin + unit * w under which the numbers of a linear program are near 1. Each box becomes
// a unit box, so that the simplex method's tolerances shrink with the nodes.
class Scaling {
 public:
  Scaling() = default;
  Scaling(const Columns& columns, const RowList& rows);

  [[nodiscard]] double unit(int j) const { return unit_[j]; }
  [[nodiscard]] double scaled(int j, double bound) const;
  [[nodiscard]] double unscaled(int j, double w) const { return origin_[j] + unit_[j] * w; }

  // The row's value at the origin, and its largest coefficient in the new units, which is 0 only if it is constant.
  [[nodiscard]] double shift(const Row& row) const;
  [[nodiscard]] double size(const Row& row) const;

 private:
  Vector origin_;
  Vector unit_;
};

// Rows in the new units, each divided by its size, as COIN's solvers take them.
struct ScaledRows {
  std::vector<int> starts{0};
  std::vector<int> columns;
  Vector values;
  Vector lower;
  Vector upper;
  Vector sizes;

  void add(const Row& row, const Scaling& scaling);
  [[nodiscard]] int count() const { return static_cast<int>(sizes.size()); }
};

}  // namespace drmax
