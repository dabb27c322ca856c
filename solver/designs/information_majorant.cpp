// Tangents of the two criteria of an information matrix M = ridge I + sum of x vv', from their dual forms:
//     log det M     <= trace(WMW') - d - 2 log det W     for any triangular W with a positive diagonal,
//     -trace inv(M) <= trace(WMW') - 2 trace W           for any W.
// Both are affine in x, with the slopes |Wv|^2. They touch where W'W is the inverse of M, and where W is. So an inexact
// inverse only loosens them, and nothing has to be accurate but the products Wv.
#include "solver/designs/majorant.h"

namespace drmax {
namespace {

constexpr double kLeastJitter = 1e-13;  // of the diagonal, to make a singular matrix definite

class InformationMajorant final : public Majorant {
 public:
  InformationMajorant(const Design& design, const Cell& cell)
      : design_(design),
        taken_(design.choice_at(cell.box.lower)),
        lowest_(design.information(taken_)),
        free_(std::ssize(cell.free)) {
    std::vector<int> items = cell.free;
    items.insert(items.end(), taken_.items.begin(), taken_.items.end());
    vectors_ = design.columns(Eigen::indexing::all, items);
    largest_ = vectors_.cwiseAbs().rowwise().maxCoeff();
  }

  Plane touch(const Column& y) override {
    const Matrix root = inverse_root(y);
    const bool is_trace = design_.criterion == Criterion::kTraceInverse;
    const Matrix w = is_trace ? inner(root, root) : root;
    products_ = times(w, vectors_);
    if (is_trace) whitened_ = times(root, vectors_.leftCols(free_));

    const auto d = static_cast<double>(w.rows());
    const double error = d * kEpsilon * w.colwise().norm().dot(largest_);  // of the length of a product
    const Column slopes = design_.weight * (1 + d * kEpsilon) * (products_.colwise().norm().array() + error).square();
    Plane plane{Sum(design_.weight * design_.ridge * w.squaredNorm()), slopes.head(free_)};
    for (int k = 0; k < taken_.items.size(); ++k) plane.constant += taken_.amounts[k] * slopes[free_ + k];
    for (const double entry : w.diagonal())
      plane.constant -= design_.weight * (is_trace ? 2 * entry : 1 + 2 * std::log(entry));
    return plane;
  }

  [[nodiscard]] Column bend(int j) const override {
    const Column column = inner(products_.leftCols(free_), products_.col(j));
    if (design_.criterion == Criterion::kLogDet) return design_.weight * column.cwiseAbs2();
    return 2 * design_.weight * column.cwiseProduct(inner(whitened_, whitened_.col(j)));
  }

  [[nodiscard]] double work() const override {
    return 30 + 2e-3 * static_cast<double>(vectors_.size() * (10 + lowest_.rows()));
  }

 private:
  // The inverse of the Cholesky factor of M, or of a matrix near it.
  [[nodiscard]] Matrix inverse_root(const Column& y) const {
    const Matrix root = weighted_columns(vectors_, y);
    Matrix information = lowest_ + outer(root, root);
    const Column scale = information.diagonal() + largest_.cwiseAbs2();
    for (double jitter = kLeastJitter; jitter < 1; jitter *= 100) {
      if (const std::optional<Matrix> factor = cholesky(information)) return invert_lower(*factor);
      information.diagonal() += jitter * (scale.array() > 0).select(scale, 1);
    }
    return Matrix::Constant(information.rows(), information.rows(), kNaN);
  }

  const Design& design_;
  Design::Choice taken_;  // at the lowest corner
  Matrix lowest_;
  Eigen::Index free_;
  Matrix vectors_;  // of the free items, and then of those taken
  Column largest_;  // in each row of them
  Matrix products_;
  Matrix whitened_;
};

}  // namespace

std::unique_ptr<Majorant> information_majorant(const Design& design, const Cell& cell) {
  return std::make_unique<InformationMajorant>(design, cell);
}

}  // namespace drmax
