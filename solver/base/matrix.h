// Dense matrices. The costly operations are compiled once, here.
#pragma once

#include <Eigen/Core>
#include <optional>

namespace drmax {

using Matrix = Eigen::MatrixXd;
using Column = Eigen::VectorXd;
using MatrixView = Eigen::Ref<const Matrix>;

[[nodiscard]] Matrix times(const MatrixView& a, const MatrixView& b);
// a'b
[[nodiscard]] Matrix inner(const MatrixView& a, const MatrixView& b);
// ab'
[[nodiscard]] Matrix outer(const MatrixView& a, const MatrixView& b);

// Each column whose weight is above `least`, times the root of that weight.
[[nodiscard]] Matrix weighted_columns(const MatrixView& a, const Column& weights, double least = 0);

// The lower triangular L with LL' = a, if a is positive definite. Only the lower triangle of a is read.
[[nodiscard]] std::optional<Matrix> cholesky(Matrix a);
// inv(l) b, for a lower triangular l.
[[nodiscard]] Matrix solve_lower(const Matrix& l, Matrix b);
[[nodiscard]] Matrix invert_lower(const Matrix& l);

// Of a symmetric matrix, ascending. Each is off by a modest multiple of rounding times the norm. NaN after a failure.
[[nodiscard]] Column eigenvalues(const Matrix& a);

struct Spectrum {
  explicit Spectrum(const Matrix& symmetric);

  Column values;  // as above
  Matrix vectors;
};

}  // namespace drmax
