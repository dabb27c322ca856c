#pragma once

#include "solver/base/box.h"
#include "solver/model/curved_row.h"

namespace drmax {

// The nonlinear rows as Ipopt gets them: the two sides of a row together, each row divided by its size, and none whose
// variables are all fixed. Slopes are in the given units of the variables.
class ScaledCurvedRows {
 public:
  ScaledCurvedRows(std::span<const CurvedRow> rows, const Box& box, Point inside, Vector unit);

  [[nodiscard]] int size() const { return static_cast<int>(live_.size()); }
  [[nodiscard]] int entries() const;
  void write_sides(double* lower, double* upper) const;
  void write_places(int first_row, int* rows, int* columns) const;
  // False where one is not finite.
  [[nodiscard]] bool write_values(Point x, double* values) const;
  [[nodiscard]] bool write_slopes(Point x, double* slopes) const;
  // For each of the rows that were given, what its multiplier weighs its Hessian by.
  [[nodiscard]] Vector weights(const double* multipliers) const;

 private:
  struct Live {
    int index;
    double size;
    double room;  // between its sides
  };

  // Of the entries, and then of the nonlinear part.
  [[nodiscard]] std::vector<Entry> slopes_of(const CurvedRow& row, Point x) const;

  std::span<const CurvedRow> rows_;
  const Box& box_;
  Vector unit_;
  std::vector<Live> live_;
};

}  // namespace drmax
