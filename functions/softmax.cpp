// The softmax extension of a determinantal point process with the kernel L: log det(diag(x) (L - I) + I), which is the
// logarithm of the expected determinant of L on a random set. G = (L - I) inv(diag(x) (L - I) + I) is symmetric; the
// gradient is its diagonal, and the Hessian has the entries -G_ij^2.

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include "functions/csv/sheet.h"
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
    // Only the items S with a positive chance count in the determinant. With A = L - I and B = inv(X_S A_SS + I) X_S,
    // G is A - A_S B A_S', and its rows for S are inv(A_SS X_S + I) A_S'.
    std::vector<Eigen::Index> items;
    for (Eigen::Index i = 0; i < kernel_.rows(); ++i) {
      if (x[i] != 0) items.push_back(i);
    }
    const Eigen::VectorXd chances = Eigen::VectorXd::Map(x.data(), kernel_.rows())(items);
    // It is summed so that a small kernel does not cancel against the identity.
    MatrixXd mixture = kernel_(items, items) * chances.asDiagonal();
    mixture.diagonal().array() += 1 - chances.array();
    MatrixXd rows = kernel_(items, Eigen::indexing::all);
    for (Eigen::Index k = 0; k < rows.rows(); ++k) rows(k, items[k]) -= 1;
    MatrixXd solved = rows;
    double value = 0;
    if (!items.empty()) {
      const Eigen::PartialPivLU<MatrixXd> lu(mixture);
      if (!has_positive_determinant(lu)) return pole(gradient, hessian);
      solved = lu.solve(rows);
      value = lu.matrixLU().diagonal().array().abs().log().sum();
    }
    rows = chances.asDiagonal() * rows;
    const auto g = [&](Eigen::Index i, Eigen::Index j) {
      if (x[i] != 0) return solved(std::ranges::lower_bound(items, i) - items.begin(), j);
      return kernel_(i, j) - rows.col(i).dot(solved.col(j)) - (i == j ? 1 : 0);
    };
    auto entry = hessian.begin();
    for (Eigen::Index j = 0; j < kernel_.rows(); ++j) {
      gradient[j] = g(j, j);
      for (Eigen::Index i = 0; i <= j && !hessian.empty(); ++i) *entry++ = -g(i, j) * g(j, i);
    }
    return value;
  }

  void describe(Description& description) const override { show_matrix(Table::kSoftmax, kernel_, description); }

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
  const double allowed = kKernelRounding * kernel.norm();
  for (int i = 0; i < kernel.rows(); ++i) {
    for (int j = 0; j < kernel.cols(); ++j) {
      if (kernel(i, j) - kernel(j, i) <= allowed) continue;
      throw DataError(
          "the kernel is not symmetric: entry ({0}, {1}) is {2} on line {3}, but entry ({1}, {0}) is {4} on line "
          "{5}; make them equal",
          i + 1, j + 1, kernel(i, j), sheet.lines[i], kernel(j, i), sheet.lines[j]);
    }
  }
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

std::unique_ptr<DataFunction> softmax_of(Point entries, int items) {
  const auto kernel = MatrixXd::Map(entries.data(), items, items);
  return std::make_unique<Softmax>((kernel + kernel.transpose()) / 2);
}

std::unique_ptr<DataFunction> read_softmax(const DataFile& file, int arguments) {
  const int n = arguments;
  if (n > kLargestOrder) throw DataError("the call has {} items; the limit for a kernel is {}", n, kLargestOrder);
  const std::string reason = fmt::format("the call has {} items; give a row and a column for each", n);
  const Sheet sheet = read_sheet(file, {{n}, reason, n});
  if (sheet.rows() != n) throw DataError("it has {} rows of numbers, but {}{}", sheet.rows(), reason, sheet.advice);
  const MatrixXd kernel = MatrixXd::Map(sheet.values.data(), n, n).transpose();
  check_symmetric(kernel, sheet);
  check_semidefinite(kernel);
  return softmax_of(sheet.values, n);
}

}  // namespace drmax::functions
