// An exchange changes a matrix by rank two, so the new criterion follows from products with the old inverse.
#include "solver/designs/design.h"
#include "solver/local/neighbours.h"

namespace drmax {
namespace {

constexpr double kJitter = 1e-9;  // of the diagonal, so that a singular choice has a way up
constexpr double kLeastRatio = 1e-30;

using AllGains = Eigen::Map<Eigen::ArrayXd>;

Matrix inverse_root(Matrix m, const Column& scale) {
  m.diagonal() += kJitter * (scale.array() > 0).select(scale, 1);
  const std::optional<Matrix> factor = cholesky(m);
  return factor ? invert_lower(*factor) : Matrix::Constant(m.rows(), m.rows(), kNaN);
}

// With d_ij = v_i' inv(M) v_j, Fedorov's exchange multiplies det M by (1 - d_ii)(1 + d_jj) + d_ij^2.
class ExperimentNeighbours final : public Neighbours {
 public:
  explicit ExperimentNeighbours(const Design& design)
      : design_(design),
        is_trace_(design.criterion == Criterion::kTraceInverse),
        scale_(design.columns.cwiseAbs2().rowwise().mean()) {}

  double move_to(Point x) override {
    const Matrix root = inverse_root(design_.information(design_.choice_at(x)), scale_);
    whitened_ = times(root, design_.columns.leftCols(std::ssize(x)));
    variances_ = whitened_.colwise().squaredNorm();
    if (!is_trace_) return -2 * design_.weight * root.diagonal().array().log().sum();
    solved_ = inner(root, whitened_);
    slopes_ = solved_.colwise().squaredNorm();
    return -design_.weight * root.squaredNorm();
  }

  [[nodiscard]] double fall(int out) const override {
    const double ratio = std::max(1 - variances_[out], kLeastRatio);
    return design_.weight * (is_trace_ ? -slopes_[out] / ratio : std::log(ratio));
  }

  void rises(int out, std::span<double> gains) const override {
    const auto against = [&](const Matrix& m) {
      return out == kNone ? Eigen::ArrayXd::Zero(m.cols()) : Eigen::ArrayXd(inner(m, m.col(out)));
    };
    const double left = out == kNone ? 1 : 1 - variances_[out];
    const Eigen::ArrayXd cross = against(whitened_);
    const Eigen::ArrayXd ratios = (left * (1 + variances_) + cross.square()).max(kLeastRatio);
    AllGains all(gains.data(), std::ssize(gains));
    if (is_trace_) {
      all = (left * slopes_ + 2 * cross * against(solved_) - (out == kNone ? 0 : slopes_[out]) * (1 + variances_)) /
            ratios;
    } else {
      all = ratios.log();
    }
    all *= design_.weight;
  }

  [[nodiscard]] double work() const override {
    return 20 + 2e-3 * static_cast<double>(whitened_.size() * whitened_.rows());
  }

 private:
  const Design& design_;
  bool is_trace_;
  Column scale_;
  Matrix whitened_;
  Matrix solved_;  // inv(M) v
  Eigen::ArrayXd variances_;
  Eigen::ArrayXd slopes_;
};

// With P the inverse of the chosen covariances, B the regressions on them and r the variances that these leave, an
// exchange multiplies the determinant by P_ii r_j + B_ij^2.
class EntropyNeighbours final : public Neighbours {
 public:
  explicit EntropyNeighbours(const Design& design) : design_(design) {}

  double move_to(Point x) override {
    items_ = design_.choice_at(x).items;
    const Matrix& c = design_.columns;
    const Matrix root = inverse_root(c(items_, items_), c.diagonal()(items_));
    const Matrix explained = times(root, c(items_, Eigen::seqN(0, x.size())));
    residuals_ = c.diagonal().head(std::ssize(x)) - explained.colwise().squaredNorm().transpose();
    regressions_ = inner(explained, root);
    precisions_ = root.colwise().squaredNorm();
    return -2 * design_.weight * root.diagonal().array().log().sum();
  }

  [[nodiscard]] double fall(int out) const override { return design_.weight * std::log(precisions_[place(out)]); }

  void rises(int out, std::span<double> gains) const override {
    AllGains all(gains.data(), std::ssize(gains));
    all = residuals_;
    if (out != kNone) all = precisions_[place(out)] * all + regressions_.col(place(out)).array().square();
    all = design_.weight * all.max(kLeastRatio).log();
  }

  [[nodiscard]] double work() const override {
    return 20 + 4e-3 * static_cast<double>(regressions_.size() * regressions_.cols());
  }

 private:
  [[nodiscard]] Eigen::Index place(int item) const { return std::ranges::lower_bound(items_, item) - items_.begin(); }

  const Design& design_;
  std::vector<int> items_;
  Column residuals_;
  Matrix regressions_;
  Column precisions_;
};

}  // namespace

std::unique_ptr<Neighbours> design_neighbours(const Design& design) {
  if (design.criterion == Criterion::kEntropy) return std::make_unique<EntropyNeighbours>(design);
  return std::make_unique<ExperimentNeighbours>(design);
}

}  // namespace drmax
