// What the criteria of matrices share.
#pragma once

#include <Eigen/Core>
#include <algorithm>
#include <limits>

#include "functions/data_function.h"

namespace drmax::functions {

inline constexpr int kLargestOrder = 2000;

// A pivot within this share of its column, times the order, may be rounding alone: the matrix counts as singular.
inline constexpr double kSingularPivot = 8 * std::numeric_limits<double>::epsilon();

inline void show_matrix(Table table, const Eigen::MatrixXd& matrix, Description& description) {
  description.table = table;
  description.entries = matrix.data();
  description.entry_count = matrix.size();
}

// The logarithm of 0, which has no derivatives.
inline double pole(std::span<double> gradient, std::span<double> hessian) {
  std::ranges::fill(gradient, std::numeric_limits<double>::quiet_NaN());
  std::ranges::fill(hessian, std::numeric_limits<double>::quiet_NaN());
  return -std::numeric_limits<double>::infinity();
}

}  // namespace drmax::functions
