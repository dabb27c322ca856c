#include "solver/quadratics/low_rank.h"

#include "solver/local/lbfgs.h"

namespace drmax {
namespace {

using Eigen::MatrixXf;

constexpr float kPenalty = 12;
constexpr float kNoise = 0.04F;

double scale_of(const Matrix& c) {
  const double scale = c.stableNorm() / static_cast<double>(c.rows());
  return scale > 0 ? scale : 1;
}

}  // namespace

LowRankRelaxation::LowRankRelaxation(const BoxQuadratic& problem, const MatrixXf& vectors,
                                     std::vector<Inequality> inequalities)
    : problem_(problem),
      size_(static_cast<int>(problem.c.rows())),
      scale_(scale_of(problem.c)),
      slacks_(problem.slacks.cast<float>()),
      inequalities_(std::move(inequalities)),
      units_(vectors.rows() + 1, size_),
      extended_(vectors.rows(), size_ + slacks_.cols()) {
  half_c_.setZero(extended_.cols(), extended_.cols());
  half_c_.topLeftCorner(size_, size_) = (problem.c / scale_).cast<float>();
  for (Inequality& inequality : inequalities_)
    inequality.multiplier = static_cast<float>(inequality.multiplier / scale_);
  // A little noise lets the vectors leave a subspace, or the surface of the ball.
  for (int k = 0; k < size_; ++k) {
    for (int l = 0; l < vectors.rows(); ++l)
      units_(l, k) = vectors(l, k) + kNoise * (static_cast<float>(random_() % 1000) / 500 - 1);
    const float unused = std::sqrt(std::max(1 - vectors.col(k).squaredNorm(), 0.05F));
    units_(vectors.rows(), k) = problem.two_valued[k] ? 0 : unused;
  }
  units_.colwise().normalize();
  list_products();
}

void LowRankRelaxation::list_products() {
  listed_.clear();
  ends_.clear();
  penalties_.clear();
  const auto stride = static_cast<int>(extended_.cols());
  for (const Inequality& inequality : inequalities_) {
    const std::size_t first = listed_.size();
    inequality.for_each_product([&](int i, int j, int sign) {
      listed_.push_back({i + stride * j, static_cast<float>(sign)});
    });
    ends_.push_back(static_cast<int>(listed_.size()));
    penalties_.push_back(kPenalty / static_cast<float>(listed_.size() - first));
  }
  next_multipliers_.resize(inequalities_.size());
}

// The gradient of the augmented Lagrangian is that of the plain one at the next multipliers.
void LowRankRelaxation::evaluate(const MatrixXf& point, MatrixXf& gradient) {
  const auto rank = extended_.rows();
  const Eigen::RowVectorXf shrink = point.colwise().norm().cwiseInverse();
  units_ = point * shrink.asDiagonal();
  extended_.leftCols(size_) = units_.topRows(rank);
  if (slacks_.cols() > 0) extended_.rightCols(slacks_.cols()).noalias() = units_.topRows(rank) * slacks_;
  products_.noalias() = extended_.transpose() * extended_;
  added_.setZero(products_.rows(), products_.cols());
  const float* products = products_.data();
  float* added = added_.data();
  for (int k = 0, first = 0; k < ends_.size(); first = ends_[k++]) {
    auto slack = static_cast<float>(inequalities_[k].constant());
    for (int p = first; p < ends_[k]; ++p) slack += listed_[p].sign * products[listed_[p].place];
    const float multiplier = next_multipliers_[k] = std::max(0.0F, inequalities_[k].multiplier - penalties_[k] * slack);
    for (int p = first; p < ends_[k] && multiplier > 0; ++p) added[listed_[p].place] += listed_[p].sign * multiplier;
  }
  weights_ = half_c_ + 0.5F * (added_ + added_.transpose());
  MatrixXf pulls = extended_ * weights_;
  if (slacks_.cols() > 0) pulls.leftCols(size_).noalias() += pulls.rightCols(slacks_.cols()) * slacks_.transpose();
  gradient.resize(point.rows(), size_);
  diagonal_.resize(size_);
  for (int k = 0; k < size_; ++k) {
    diagonal_[k] = pulls.col(k).dot(extended_.col(k));
    gradient.col(k) = -diagonal_[k] * shrink[k] * units_.col(k);
    gradient.col(k).head(rank) += shrink[k] * pulls.col(k);
  }
  work_ += 10 + 1e-3 * static_cast<double>(products_.size() * (rank + 8)) + 0.015 * static_cast<double>(listed_.size());
}

void LowRankRelaxation::climb(int steps) {
  MatrixXf point = units_;
  lbfgs_ascent([this](const MatrixXf& at, MatrixXf& gradient) { evaluate(at, gradient); }, point, steps);
  double sum = diagonal_.cast<double>().sum();
  for (int k = 0; k < inequalities_.size(); ++k) {
    inequalities_[k].multiplier = next_multipliers_[k];
    sum += static_cast<double>(next_multipliers_[k]) * inequalities_[k].constant();
  }
  estimate_ = problem_.constant.value() + scale_ * sum;
}

void LowRankRelaxation::separate(bool with_pentagons) {
  std::erase_if(inequalities_, [](const Inequality& inequality) { return !(inequality.multiplier > 0); });
  add_violated({products_, size_}, with_pentagons, random_, inequalities_, work_);
  list_products();
}

double LowRankRelaxation::bound() {
  Sum bound = problem_.constant;
  Matrix added = Matrix::Zero(extended_.cols(), extended_.cols());
  for (const Inequality& inequality : inequalities_) {
    const double multiplier = scale_ * inequality.multiplier;
    bound += multiplier * inequality.constant();
    inequality.for_each_product([&](int i, int j, int sign) {
      added(i, j) += sign * multiplier / 2;
      added(j, i) += sign * multiplier / 2;
      bound.involve(size_ * size_ * multiplier);  // a slack has length 1, and so is at most the root of the size
    });
  }
  Matrix s = problem_.c + added.topLeftCorner(size_, size_);
  if (const auto m = slacks_.cols(); m > 0) {
    const Matrix half = outer(
        added.topRightCorner(size_, m) + times(problem_.slacks, added.bottomRightCorner(m, m)) / 2, problem_.slacks);
    s += half + half.transpose();
  }
  for (int k = 0; k < size_; ++k) {
    const double y = problem_.two_valued[k] || diagonal_[k] > 0 ? scale_ * diagonal_[k] : 0;
    s(k, k) -= y;
    bound += y;
  }
  const double largest = eigenvalues(s)[size_ - 1];
  const auto n = static_cast<double>(size_);
  bound += n * (largest < 0 ? 0 : largest);
  bound.involve(n * n * s.norm());
  work_ += n * n * (n + 100) / 600;
  return bound.above();
}

std::vector<Inequality> LowRankRelaxation::tight_inequalities() const {
  std::vector<Inequality> tight;
  for (Inequality inequality : inequalities_) {
    inequality.multiplier = static_cast<float>(inequality.multiplier * scale_);
    if (std::isnormal(inequality.multiplier)) tight.push_back(inequality);
  }
  return tight;
}

}  // namespace drmax
