// The softmax extension of a determinantal point process with the kernel L: log det(diag(x) (L - I) + I), which is the
// logarithm of the expected determinant of L on a random set. G = (L - I) inv(diag(x) (L - I) + I) is symmetric; the
// gradient is its diagonal, and the Hessian has the entries -G_ij^2.

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "functions/data_error.h"
#include "functions/determinant.h"

namespace drmax::functions {
namespace {

using Eigen::MatrixXd;

// A kernel may miss symmetry and semidefiniteness by this share of its norm, as one with 15 digits does by rounding.
constexpr double kKernelRounding = 1e-13;

class Softmax : public DataFunction {
 public:
  explicit Softmax(MatrixXd kernel) : kernel_(std::move(kernel)) {}

  double evaluate(Point x, std::span<double> gradient, std::span<double> hessian) const override {
    const Eigen::Index n = kernel_.rows();
    const Eigen::Map<const Eigen::VectorXd> chances(x.data(), n);
    // The transpose of the matrix above, summed so that a small kernel does not cancel against the identity.
    MatrixXd mixture = kernel_ * chances.asDiagonal();
    mixture.diagonal().array() += 1 - chances.array();
    const Eigen::PartialPivLU<MatrixXd> lu(mixture);
    if (!has_positive_determinant(lu)) return pole(gradient, hessian);

    const MatrixXd g = lu.solve(MatrixXd(kernel_ - MatrixXd::Identity(n, n)));
    Eigen::Map<Eigen::VectorXd>(gradient.data(), n) = g.diagonal();
    auto entry = hessian.begin();
    for (Eigen::Index j = 0; j < n && !hessian.empty(); ++j) {
      for (Eigen::Index i = 0; i <= j; ++i) *entry++ = -g(i, j) * g(j, i);
    }
    return lu.matrixLU().diagonal().array().abs().log().sum();
  }

 private:
  // A pivot is noise if it is small beside the terms that were subtracted to get it.
  static bool has_positive_determinant(const Eigen::PartialPivLU<MatrixXd>& lu) {
    const MatrixXd& factors = lu.matrixLU();
    bool positive = lu.permutationP().determinant() > 0;
    for (Eigen::Index k = 0; k < factors.rows(); ++k) {
      const double subtracted = factors.row(k).head(k).cwiseAbs().dot(factors.col(k).head(k).cwiseAbs());
      if (!(std::abs(factors(k, k)) > kSingularPivot * static_cast<double>(factors.rows()) * subtracted)) return false;
      if (factors(k, k) < 0) positive = !positive;
    }
    return positive;
  }

  MatrixXd kernel_;
};

void check_symmetric(const MatrixXd& kernel, const Sheet& sheet) {
  Eigen::Index i = 0;
  Eigen::Index j = 0;
  if ((kernel - kernel.transpose()).maxCoeff(&i, &j) <= kKernelRounding * kernel.norm()) return;
  throw DataError(
      "the kernel is not symmetric: entry ({0}, {1}) is {2} on line {3}, but entry ({1}, {0}) is {4} on line "
      "{5}; make them equal",
      i + 1, j + 1, kernel(i, j), sheet.lines[i], kernel(j, i), sheet.lines[j]);
}

// The largest entries of a vector, by item.
std::string outline(Eigen::VectorXd v) {
  constexpr int kShown = 8;
  std::string text;
  for (int k = 0; k < kShown && !v.isZero(); ++k) {
    Eigen::Index i = 0;
    v.cwiseAbs().maxCoeff(&i);
    text += fmt::format("{}v{} = {:.4g}", text.empty() ? "" : ", ", i + 1, v[i]);
    v[i] = 0;
  }
  return v.isZero() ? text : text + ", ...";
}

void check_semidefinite(const MatrixXd& kernel) {
  const Eigen::SelfAdjointEigenSolver<MatrixXd> spectrum(kernel);
  const double lowest = spectrum.eigenvalues()[0];
  if (lowest >= -kKernelRounding * kernel.norm()) return;
  throw DataError(
      "the kernel is not positive semidefinite: v'Lv = {:.6g} for the unit vector with {}; correct it, save "
      "it with more digits, or add at least {:.3g} to its diagonal",
      lowest, outline(spectrum.eigenvectors().col(0)), -1.01 * lowest);
}

}  // namespace

std::unique_ptr<DataFunction> read_softmax(const DataFile& file, int arguments) {
  const int n = arguments;
  if (n > kLargestOrder) throw DataError("the call has {} items; the limit for a kernel is {}", n, kLargestOrder);
  const std::string reason = fmt::format("the call has {} items; give a row and a column for each", n);
  const Sheet sheet = read_sheet(file, {{n}, reason, n});
  if (sheet.rows() != n) throw DataError("it has {} rows of numbers, but {}{}", sheet.rows(), reason, sheet.advice);
  const MatrixXd kernel = matrix_of(sheet);
  check_symmetric(kernel, sheet);
  check_semidefinite(kernel);
  return std::make_unique<Softmax>((kernel + kernel.transpose()) / 2);
}

}  // namespace drmax::functions
