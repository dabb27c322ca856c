// The factorisation bound of Nikolov, with the shift t of Li. docs/families.md derives it.
//
// It bounds the sum of g(z) over the eigenvalues z of tI + F_S'F_S. Let h(a) be the value at t of g's tangent with the
// slope a. Take orthonormal u_1, ..., u_r and slopes 0 < a_1 <= ... <= a_r <= b <= g'(t). Then that sum is at most the
// sum over l of h(a_l) - h(b), plus for each column f of S,
//     h(b) + b |f|^2 - sum over l of (b - a_l) (u_l . f)^2.
// The best u at a fractional point y are leading eigenvectors of the sum of y ff'. The other eigenvalues are pooled,
// and spread evenly over the rest of the sum of y. The slopes are those of g at t plus the eigenvalues, and plus that
// level.
#include "solver/designs/kernel.h"

namespace drmax {
namespace {

constexpr double kNoItem = 1e-9;

class FactorisationMajorant final : public Majorant {
 public:
  FactorisationMajorant(Kernel kernel, const Design& design, bool left_out)
      : kernel_(std::move(kernel)),
        weight_(design.weight),
        is_trace_(design.criterion == Criterion::kTraceInverse),
        left_out_(left_out),
        squares_(kernel_.factor.colwise().squaredNorm()) {}

  Plane touch(const Column& y) override {
    free_ = y.size();
    Column amounts = Column::Ones(squares_.size());
    amounts.head(free_) = left_out_ ? Column(1 - y.array()) : y;
    const Matrix u = pool(amounts);
    b_ = slope_at(level_);
    a_ = leading_.unaryExpr([&](double value) { return slope_at(value); });
    along_ = inner(kernel_.factor, u);

    // The vectors are orthonormal but for `skew`, and each product rounds at the size of b |f|^2.
    const double skew = (inner(u, u) - Matrix::Identity(u.cols(), u.cols())).norm();
    const double error = skew < 0.1 ? 2 * skew + kEpsilon * static_cast<double>(4 * u.rows() * (1 + u.cols())) : kNaN;
    const Sum of_item = h(b_);
    const Column gains = b_ * (1 + error) * squares_ - times(along_.cwiseAbs2(), Column(b_ - a_.array()));
    const Column slopes = weight_ * (of_item.above() + gains.array());
    Plane plane{Sum(weight_ * kernel_.constant.above()), slopes.head(free_)};
    for (const double a : a_)
      plane.constant += weight_ * (h(a).above() - of_item.value() + kRounding * of_item.magnitude());
    for (const double slope : slopes.tail(slopes.size() - (left_out_ ? 0 : free_))) plane.constant += slope;
    if (left_out_) plane.slopes = -plane.slopes;
    return plane;
  }

  // It is exact if the pooled eigenvalues are all alike.
  [[nodiscard]] Column bend(int j) const override {
    const auto own = along_.row(j).transpose().array();
    Matrix weights(a_.size(), 4);
    weights << own, own * a_.array(), own / (kernel_.shift + leading_.array()),
        own * (b_ - a_.array()) / (leading_.array() - typical_);
    const Matrix sums = times(along_.topRows(free_), weights);
    const Column pooled = inner(kernel_.factor.leftCols(free_), kernel_.factor.col(j)) - sums.col(0);
    const double power = is_trace_ ? 2 : 1;
    Column column = power * sums.col(1).cwiseProduct(sums.col(2)) + 2 * sums.col(3).cwiseProduct(pooled);
    if (level_ > 0) {
      if (excess_.size() == 0) excess_ = (squares_ - along_.rowwise().squaredNorm()).head(free_).array() - level_;
      column += power * b_ / (kernel_.shift + level_) / std::max(room_, 0.1) * excess_[j] * excess_;
    }
    return weight_ * column;
  }

  [[nodiscard]] double work() const override { return work_; }

 private:
  [[nodiscard]] double slope_at(double eigenvalue) const {
    const double inverse = 1 / (kernel_.shift + eigenvalue);
    return is_trace_ ? inverse * inverse : inverse;
  }

  [[nodiscard]] Sum h(double slope) const {
    Sum sum(slope * kernel_.shift);
    sum -= is_trace_ ? 2 * std::sqrt(slope) : std::log(slope);
    sum += is_trace_ ? 1 / kernel_.shift : -1;
    return sum;
  }

  // Finds the leading eigenvalues and the level of the others, and returns the leading eigenvectors.
  Matrix pool(const Column& y) {
    const Matrix root = weighted_columns(kernel_.factor, y, kNoItem);
    const bool is_tall = root.rows() > root.cols();
    const Spectrum spectrum(is_tall ? inner(root, root) : outer(root, root));
    const Column values = spectrum.values.cwiseMax(0);
    const auto size = values.size();
    work_ = 30 + static_cast<double>(10 * size * size * (40 + size) + kernel_.factor.size() * size) / 1000;

    Eigen::Index pooled = size;
    room_ = y.sum();
    while (pooled > 0 && room_ > 1 + kNoItem && values[pooled - 1] > kNoItem * values[size - 1] &&
           values.head(pooled).sum() < room_ * values[pooled - 1]) {
      --pooled;
      --room_;
    }
    const double rest = values.head(pooled).sum();
    leading_ = values.tail(size - pooled);
    level_ = size == 0 ? squares_.maxCoeff() : rest / room_;
    if (pooled < size) level_ = std::min(level_, leading_[0]);
    typical_ = rest > 0 ? std::min(values.head(pooled).squaredNorm() / rest, 0.9 * level_) : 0;
    excess_.resize(0);
    const auto vectors = spectrum.vectors.rightCols(size - pooled);
    return is_tall ? times(root, vectors * leading_.cwiseSqrt().cwiseInverse().asDiagonal()) : Matrix(vectors);
  }

  Kernel kernel_;
  double weight_;
  bool is_trace_;
  bool left_out_;
  Column squares_;

  Eigen::Index free_ = 0;
  Column leading_;
  double level_ = 0;
  double room_ = 0;     // over which the pooled eigenvalues are spread
  double typical_ = 0;  // one of them
  Column a_;
  double b_ = 0;
  Matrix along_;           // f . u
  mutable Column excess_;  // of each item's pooled part over the level
  double work_ = 0;
};

}  // namespace

std::unique_ptr<Majorant> factorisation_majorant(const Design& design, const Cell& cell, bool left_out) {
  std::optional<Kernel> kernel = kernel_of(design, cell, left_out);
  return kernel ? std::make_unique<FactorisationMajorant>(*std::move(kernel), design, left_out) : nullptr;
}

}  // namespace drmax
