#include "solver/quadratics/doubly_nonnegative.h"

namespace drmax {
namespace {

constexpr double kOverrelaxation = 1.6;
constexpr double kStiffness = 2;      // the penalty, over the ratio of the sizes of N and of the products
constexpr double kDependent = 1e-12;  // an eigenvalue of E'E, over the largest

// a'ba
Matrix congruence(const Matrix& a, const Matrix& b) { return inner(a, times(b, a)); }

}  // namespace

DoublyNonnegative::DoublyNonnegative(QuadraticProgram program, const Eigen::VectorXd& guess)
    : program_(std::move(program)) {
  const Matrix& e = program_.equalities;
  const Spectrum of_equalities(inner(e, e));
  const Eigen::VectorXd& values = of_equalities.values;
  const auto rank = (values.array() > kDependent * values.maxCoeff()).count();
  const Matrix spanned = of_equalities.vectors.rightCols(rank);
  inverse_ = times(spanned * values.tail(rank).cwiseInverse().asDiagonal(), times(e, spanned).transpose());
  kernel_ = of_equalities.vectors.leftCols(std::max<Eigen::Index>(1, values.size() - rank));

  const Matrix& g = program_.factors;
  const Spectrum of_factors(congruence(kernel_, inner(g, g)));
  kernel_ = times(kernel_, of_factors.vectors) * of_factors.values.cwiseSqrt().cwiseInverse().asDiagonal();
  basis_ = times(g, kernel_);
  cost_ = congruence(kernel_, program_.c);

  const Matrix w = times(g, guess).cwiseMax(0);
  products_ = outer(w, w);
  multipliers_.setZero(g.rows(), g.rows());
  penalty_ = kStiffness * cost_.norm() / products_.norm();
}

// Projects in turn on the semidefinite matrices and on the non-negative ones, and prices their difference.
void DoublyNonnegative::iterate() {
  const Spectrum spectrum(congruence(basis_, products_ + multipliers_) + cost_ / penalty_);
  const auto rank = (spectrum.values.array() > 0).count();
  root_ = spectrum.vectors.rightCols(rank) * spectrum.values.tail(rank).cwiseSqrt().asDiagonal();
  const Matrix root = times(basis_, root_);
  const Matrix target = kOverrelaxation * outer(root, root) + (1 - kOverrelaxation) * products_ - multipliers_;
  products_ = target.cwiseMax(0);
  for (const auto& [a, b] : program_.zero_products) products_(a, b) = products_(b, a) = 0;
  products_(0, 0) = program_.factors(0, 0) * program_.factors(0, 0);
  multipliers_ = products_ - target;  // so it is exactly non-negative wherever the projection was the maximum with 0
}

void DoublyNonnegative::balance() {
  const double growth = std::clamp(std::sqrt(kStiffness * multipliers_.norm() / products_.norm()), 0.25, 4.0);
  penalty_ *= growth;
  multipliers_ /= growth;
}

double DoublyNonnegative::bound() const {
  const Matrix& g = program_.factors;
  const Matrix& e = program_.equalities;
  const Matrix n = penalty_ / 2 * (multipliers_ + multipliers_.transpose());
  const Matrix priced = program_.c + congruence(g, n);
  Matrix w = inner(inverse_, priced);
  w -= times(times(w, inverse_), e) / 2;  // this W leaves of the matrix only its part on the solutions of Ez = 0
  const Matrix half = inner(e, w);
  const Matrix slack = priced - half - half.transpose();
  const double largest = eigenvalues(slack).tail(1)[0];
  if (std::isnan(largest)) return kInfinity;

  Sum bound = program_.constant;
  bound -= n(0, 0) * g(0, 0) * g(0, 0);
  bound += program_.most_square * std::max(0.0, largest);
  // Rounding moves each factor and each equality, the sums that make the matrix, and its eigenvalue.
  const auto size = static_cast<double>(g.rows());
  bound.involve(size * congruence(g.cwiseAbs(), n.cwiseAbs()).sum());
  bound.involve(size * program_.equality_magnitudes.dot(w.cwiseAbs().rowwise().sum()));
  bound.involve(size * program_.most_square * slack.norm());
  return bound.above();
}

Matrix DoublyNonnegative::moments() const {
  const Matrix root = times(kernel_, root_);
  return outer(root, root);
}

double DoublyNonnegative::estimate() const { return program_.constant.value() + congruence(root_, cost_).trace(); }

double DoublyNonnegative::work_of_an_iteration() const {
  const auto m = static_cast<double>(basis_.rows());
  const auto n = static_cast<double>(basis_.cols());
  return n * n / 2 + n * n * n / 100 + m * n * (m + n) / 500;
}

}  // namespace drmax
