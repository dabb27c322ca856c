// Two criteria of the information matrix of a design, M = ridge I + sum of w_e v_e v_e'. The arguments are the ridge
// and then the weights. All second derivatives of log det M are minus sums of squares, so it is DR-submodular, and
// concave too. The trace of the inverse of M is convex, and its mixed derivatives have either sign.

#include <Eigen/Cholesky>
#include <Eigen/QR>
#include <optional>

#include "functions/csv/sheet.h"
#include "functions/data_error.h"
#include "functions/determinant.h"

namespace drmax::functions {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

// The ridge weighs the d unit vectors. So derivatives are taken by the weights of those and of the experiments.
template <typename First, typename Second>
void fill_derivatives(Index d, First first, Second second, std::span<double> gradient, std::span<double> hessian) {
  const auto by_argument = [&](Index k, auto derivative) {
    double sum = 0;
    for (Index i = k == 0 ? 0 : d + k - 1; i < d + k; ++i) sum += derivative(i);
    return sum;
  };
  auto entry = hessian.begin();
  for (Index l = 0; l < std::ssize(gradient); ++l) {
    gradient[l] = by_argument(l, first);
    for (Index k = 0; k <= l && !hessian.empty(); ++k)
      *entry++ = by_argument(k, [&](Index i) { return by_argument(l, [&](Index j) { return second(i, j); }); });
  }
}

class Information : public DataFunction {
 public:
  Information(MatrixXd experiments, Table table) : v_(std::move(experiments)), table_(table) {}

  double evaluate(Point x, std::span<double> gradient, std::span<double> hessian) const override {
    const std::optional<MatrixXd> r = factor(x[0], x.subspan(1));
    if (!r) return (table_ == Table::kLogDet ? 1 : -1) * pole(gradient, hessian);
    // With M = R'R and z = inv(R') v, the product v' inv(M) v is z'z.
    const Index d = v_.rows();
    MatrixXd z(d, d + v_.cols());
    z << MatrixXd::Identity(d, d), v_;
    r->transpose().triangularView<Eigen::Lower>().solveInPlace(z);
    const auto product = [&](Index i, Index j) { return z.col(i).dot(z.col(j)); };
    if (table_ == Table::kLogDet) {
      fill_derivatives(
          d, [&](Index i) { return product(i, i); }, [&](Index i, Index j) { return -std::pow(product(i, j), 2); },
          gradient, hessian);
      return 2 * r->diagonal().array().abs().log().sum();
    }
    const MatrixXd solved = r->triangularView<Eigen::Upper>().solve(z);
    fill_derivatives(
        d, [&](Index i) { return -solved.col(i).squaredNorm(); },
        [&](Index i, Index j) { return 2 * product(i, j) * solved.col(i).dot(solved.col(j)); }, gradient, hessian);
    return z.leftCols(d).squaredNorm();
  }

  void describe(Description& description) const override {
    description.upper = std::numeric_limits<double>::infinity();
    show_matrix(table_, v_, description);
  }

 private:
  // The upper triangular R with R'R = M, if M is positive definite.
  [[nodiscard]] std::optional<MatrixXd> factor(double ridge, Point w) const {
    if (ridge < 0 || std::ranges::min(w) < 0) return factor_product(ridge, w);
    // Forming M would square the condition number, which a small ridge makes large.
    const Index d = v_.rows();
    MatrixXd root(std::ssize(w) - std::ranges::count(w, 0) + d, d);
    for (Index e = 0, row = 0; e < v_.cols(); ++e) {
      if (w[e] != 0) root.row(row++) = std::sqrt(w[e]) * v_.col(e);
    }
    root.bottomRows(d) = std::sqrt(ridge) * MatrixXd::Identity(d, d);
    const Eigen::VectorXd noise = kSingularPivot * static_cast<double>(d) * root.colwise().norm();
    const Eigen::HouseholderQR<MatrixXd> qr(root);
    MatrixXd r = qr.matrixQR().topRows(d);
    if (!(r.diagonal().cwiseAbs().array() > noise.array()).all()) return std::nullopt;
    return r;
  }

  // For solvers that step a little outside their bounds.
  [[nodiscard]] std::optional<MatrixXd> factor_product(double ridge, Point w) const {
    MatrixXd information = (v_ * Eigen::VectorXd::Map(w.data(), v_.cols()).asDiagonal()).lazyProduct(v_.transpose());
    information.diagonal().array() += ridge;
    const Eigen::LLT<MatrixXd> cholesky(information);
    if (cholesky.info() != Eigen::Success) return std::nullopt;
    return cholesky.matrixLLT().transpose();
  }

  MatrixXd v_;  // an experiment in each column
  Table table_;
};

std::unique_ptr<DataFunction> read_design(const DataFile& file, int arguments, Table table) {
  const Sheet sheet = read_sheet(file, {.rows = arguments - 1});
  if (sheet.rows() != arguments - 1) {
    throw DataError(
        "it has {} rows of numbers, but the call has {} weights after the ridge; give a row and a weight for "
        "each experiment{}",
        sheet.rows(), arguments - 1, sheet.advice);
  }
  if (sheet.columns > kLargestOrder)
    throw DataError("it has {} columns; the limit is {}", sheet.columns, kLargestOrder);
  return information_of(sheet.values, sheet.rows(), table);
}

}  // namespace

std::unique_ptr<DataFunction> information_of(Point entries, int items, Table table) {
  return std::make_unique<Information>(MatrixXd::Map(entries.data(), std::ssize(entries) / items, items), table);
}

std::unique_ptr<DataFunction> read_log_det(const DataFile& file, int arguments) {
  return read_design(file, arguments, Table::kLogDet);
}

std::unique_ptr<DataFunction> read_trace_inverse(const DataFile& file, int arguments) {
  return read_design(file, arguments, Table::kTraceInverse);
}

}  // namespace drmax::functions
