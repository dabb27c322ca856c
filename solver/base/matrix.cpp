#include "solver/base/matrix.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "solver/base/numbers.h"

namespace drmax {
namespace {

using EigenSolver = Eigen::SelfAdjointEigenSolver<Matrix>;

Column values_of(const EigenSolver& solver) {
  return solver.info() == Eigen::Success ? solver.eigenvalues() : Column::Constant(solver.eigenvalues().size(), kNaN);
}

}  // namespace

Matrix times(const MatrixView& a, const MatrixView& b) { return a * b; }

Matrix inner(const MatrixView& a, const MatrixView& b) { return a.transpose() * b; }

Matrix outer(const MatrixView& a, const MatrixView& b) { return a * b.transpose(); }

Matrix weighted_columns(const MatrixView& a, const Column& weights, double least) {
  Matrix kept(a.rows(), (weights.array() > least).count());
  for (int k = 0, used = 0; k < weights.size(); ++k) {
    if (weights[k] > least) kept.col(used++) = std::sqrt(weights[k]) * a.col(k);
  }
  return kept;
}

std::optional<Matrix> cholesky(Matrix a) {
  const Eigen::LLT<Eigen::Ref<Matrix>> in_place(a);
  if (in_place.info() != Eigen::Success || !a.diagonal().allFinite()) return std::nullopt;
  a.triangularView<Eigen::StrictlyUpper>().setZero();
  return a;
}

Matrix solve_lower(const Matrix& l, Matrix b) {
  if (b.size() > 0) l.triangularView<Eigen::Lower>().solveInPlace(b);
  return b;
}

Matrix invert_lower(const Matrix& l) { return solve_lower(l, Matrix::Identity(l.rows(), l.rows())); }

Column eigenvalues(const Matrix& a) { return values_of(EigenSolver(a, Eigen::EigenvaluesOnly)); }

Spectrum::Spectrum(const Matrix& symmetric) {
  if (symmetric.size() == 0) return;
  const EigenSolver solver(symmetric);
  values = values_of(solver);
  vectors = solver.eigenvectors();
}

}  // namespace drmax
