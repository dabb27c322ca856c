#include "solver/lp/box_program.h"

#include <Eigen/Jacobi>

namespace drmax {
namespace {

constexpr double kLeastPivot = 1e-13;  // of its diagonal entry
constexpr double kFlat = 1e-9;         // a slope, as a share of what it was at first

}  // namespace

BoxProgram::BoxProgram(Column c, Column lower, Column upper, std::function<Column(int)> column_of)
    : c_(std::move(c)),
      lower_(std::move(lower)),
      upper_(std::move(upper)),
      column_of_(std::move(column_of)),
      d_(Column::Zero(c_.size())),
      slopes_(c_),
      columns_(c_.size()) {
  for (int j = 0; j < c_.size(); ++j) {
    if (lower_[j] < 0 && upper_[j] > 0) release(j);
  }
  for (auto releases_left = 20 + 2 * c_.size(); releases_left > 0; --releases_left) {
    while (!advance()) {
    }
    const int j = steepest();
    if (j < 0) return;
    release(j);
  }
}

void BoxProgram::release(int j) {
  Column& column = columns_[j];
  if (column.size() == 0) column = column_of_(j);
  const auto size = std::ssize(loose_);
  if (size == factor_.cols()) factor_.conservativeResize(2 * size + 32, 2 * size + 32);
  auto fresh = factor_.col(size);
  for (int k = 0; k < size; ++k)
    fresh[k] = (column[loose_[k]] - factor_.col(k).head(k).dot(fresh.head(k))) / factor_(k, k);
  // A rough Hessian may fall short of being definite.
  fresh[size] = std::sqrt(std::max(std::abs(column[j] - fresh.head(size).squaredNorm()), kLeastPivot * column[j]));
  loose_.push_back(j);
  work_ += 2 + static_cast<double>(size * size + 10 * c_.size()) / 300;
}

// Without its column, the factor has entries below the diagonal, which rotations remove.
void BoxProgram::hold(int place) {
  loose_.erase(loose_.begin() + place);
  const auto size = std::ssize(loose_);
  for (int k = place; k < size; ++k) factor_.col(k).head(k + 2) = factor_.col(k + 1).head(k + 2);
  for (int k = place; k < size; ++k) {
    Eigen::JacobiRotation<double> rotation;
    rotation.makeGivens(factor_(k, k), factor_(k + 1, k));
    factor_.middleCols(k, size - k).applyOnTheLeft(k, k + 1, rotation.adjoint());
  }
}

// Moves the loose variables towards their best place. False if one meets a bound on the way, and is held there.
bool BoxProgram::advance() {
  const auto size = std::ssize(loose_);
  Column step(size);
  for (int k = 0; k < size; ++k)
    step[k] = (slopes_[loose_[k]] - factor_.col(k).head(k).dot(step.head(k))) / factor_(k, k);
  for (auto k = size - 1; k >= 0; --k) step.head(k) -= (step[k] /= factor_(k, k)) * factor_.col(k).head(k);
  work_ += 2 + static_cast<double>(size * size) / 100;
  if (!step.allFinite()) return true;
  const auto end = [&](int k) { return step[k] > 0 ? upper_[loose_[k]] : lower_[loose_[k]]; };
  double length = 1;
  int blocked = -1;
  for (int k = 0; k < size; ++k) {
    const double room = end(k) - d_[loose_[k]];
    if (std::abs(room) < length * std::abs(step[k])) std::tie(length, blocked) = std::pair(std::abs(room / step[k]), k);
  }
  for (int k = 0; k < size; ++k) {
    d_[loose_[k]] = k == blocked ? end(k) : d_[loose_[k]] + length * step[k];
    slopes_[loose_[k]] *= 1 - length;
  }
  if (blocked >= 0) hold(blocked);
  return blocked < 0;
}

// The held variable that gains most by leaving its bound, or -1.
int BoxProgram::steepest() {
  slopes_ = c_;
  for (int j = 0; j < d_.size(); ++j) {
    if (d_[j] != 0) slopes_ -= d_[j] * columns_[j];
  }
  work_ += static_cast<double>(c_.size() * std::ssize(loose_)) / 300;
  Column gains = (slopes_.array() > 0).select(upper_ - d_, d_ - lower_).cwiseMin(1).cwiseProduct(slopes_.cwiseAbs());
  for (const int j : loose_) gains[j] = 0;
  Eigen::Index best = 0;
  return gains.maxCoeff(&best) > kFlat * std::abs(c_[best]) ? static_cast<int>(best) : -1;
}

Column BoxProgram::stiffness() const {
  const auto size = std::ssize(loose_);
  const Matrix inverse = invert_lower(factor_.topLeftCorner(size, size).triangularView<Eigen::Upper>().transpose());
  Column stiffness = Column::Zero(d_.size());
  stiffness(loose_) = inverse.colwise().squaredNorm().cwiseInverse();
  return stiffness;
}

}  // namespace drmax
