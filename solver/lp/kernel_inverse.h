#pragma once

#include "solver/base/numbers.h"

namespace drmax {

// The inverse W of a small dense matrix M whose rows and columns come and go.
class KernelInverse {
 public:
  [[nodiscard]] int size() const { return size_; }

  // From M, row by row. False if it is close to singular.
  [[nodiscard]] bool invert(int size, Point matrix);

  void times(Point column, Vector& result) const;   // W column
  void row_times(Point row, Vector& result) const;  // row W

  // Each of these takes `row` as row W, and `column` as W column.
  void replace_row(int k, Point row);
  void replace_column(int q, Point column);
  // `pivot` is the new corner less row W column.
  void grow(Point row, Point column, double pivot);
  // The last row and the last column take their places. `row` is that for the unit vector q.
  void shrink(int k, int q, Point row);
  // Subtracts a multiple of row k from each row; the one for k itself is taken to be 2.
  void subtract_row(int k, Point multiples);

 private:
  void reserve(int size);

  int size_ = 0;
  int stride_ = 0;
  Vector entries_;  // column by column
};

}  // namespace drmax
