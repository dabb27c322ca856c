#include "solver/designs/newton_ascent.h"

#include "solver/model/rows.h"

namespace drmax {
namespace {

// Both are curvatures, against the most that a slope gains across the box.
constexpr double kPenalty = 1e5;
constexpr double kDamping = 1e-6;
constexpr double kMet = 1e-3;  // a row's violation, against the most that a variable moves it in one unit
constexpr int kMostCutbacks = 8;

}  // namespace

NewtonAscent::NewtonAscent(NodeMajorant& majorant, const std::vector<Row>& rows, const Box& box, Point start,
                           Vector duals)
    : majorant_(majorant),
      box_(box),
      widths_(majorant.free().size()),
      rows_(Matrix::Zero(std::ssize(rows), widths_.size())),
      lower_(rows.size()),
      upper_(rows.size()) {
  std::vector<int> place(box.size(), -1);
  Column y(widths_.size());
  for (int k = 0; k < y.size(); ++k) {
    const int i = majorant.free()[k];
    place[i] = k;
    widths_[k] = box.width(i);
    y[k] = start[i] - box.lower[i];
  }
  for (int r = 0; r < rows.size(); ++r) {
    for (const auto& [i, value] : rows[r].entries) {
      if (place[i] >= 0) rows_(r, place[i]) = value;
    }
    const double at_corner = activity(rows[r], box.lower).value();
    lower_[r] = rows[r].lower - at_corner;
    upper_[r] = rows[r].upper - at_corner;
  }
  row_scales_ = (rows_.cwiseAbs() * widths_.cwiseMin(1).asDiagonal()).rowwise().maxCoeff();
  duals.resize(rows.size());
  duals_ = (row_scales_.array() > 0).select(Column::Map(duals.data(), std::ssize(duals)), 0);
  move_to(y);
}

void NewtonAscent::move_to(const Column& y) {
  y_ = y.cwiseMax(0).cwiseMin(widths_);
  tangent_ = majorant_.touch(y_);
  work_ += majorant_.work();
}

Column NewtonAscent::excess(const Column& activities) const {
  return activities - activities.cwiseMax(lower_).cwiseMin(upper_);
}

bool NewtonAscent::meets_rows() const {
  return (row_scales_.array() == 0 || excess(times(rows_, y_)).array().abs() <= kMet * row_scales_.array()).all();
}

// With the residuals e = rows . y - slacks, the program loses duals . e + penalties . e^2 / 2. Each slack is measured
// in its row's scale. Updates the duals.
Column NewtonAscent::direction() {
  const auto n = y_.size();
  const auto m = rows_.rows();
  const double gain = tangent_.slopes.cwiseAbs().cwiseProduct(widths_.cwiseMin(1)).maxCoeff() + 1e-100;
  const Column penalties = (row_scales_.array() > 0).select(kPenalty * gain / row_scales_.array().square(), 0);
  const Column activities = times(rows_, y_);
  const Column residuals = excess(activities);
  const Column prices = duals_ + penalties.cwiseProduct(residuals);
  Matrix effects(n + m, m);  // of each variable on the residuals
  effects << rows_.transpose(), Matrix((-row_scales_).asDiagonal());
  const Column slacks = activities - residuals;
  const auto in_scale = [&](const Column& room) {
    return Column((row_scales_.array() > 0).select(room.cwiseQuotient(row_scales_), 0));
  };
  Column c(n + m);
  Column lower(n + m);
  Column upper(n + m);
  c << tangent_.slopes, Column::Zero(m);
  lower << -y_, in_scale(lower_ - slacks);
  upper << widths_ - y_, in_scale(upper_ - slacks);
  program_.emplace(c - times(effects, prices), std::move(lower), std::move(upper), [&](int j) {
    Column column = Column::Zero(n + m);
    if (j < n) column.head(n) = majorant_.bend(j);
    column[j] =
        std::abs(column[j]) * (1 + kDamping) + kDamping * gain / (j < n ? widths_[j] * std::min(widths_[j], 1.0) : 1e3);
    for (int r = 0; r < m; ++r) {
      if (effects(j, r) != 0) column += penalties[r] * effects(j, r) * effects.col(r);
    }
    return column;
  });
  work_ += program_->work();
  duals_ = prices + penalties.cwiseProduct(inner(effects, program_->solution()));
  return program_->solution().head(n);
}

// The step is cut back until it raises the Lagrangian.
bool NewtonAscent::step() {
  const Column d = direction();
  if (!d.allFinite() || !duals_.allFinite()) return false;
  const Column from = y_;
  const double before = value();
  const double price = duals_.dot(Column(times(rows_, d)));
  const double promise = tangent_.slopes.dot(d) - price;
  double length = 1;
  for (int cutbacks = 0; cutbacks <= kMostCutbacks; ++cutbacks) {
    move_to(from + length * d);
    const double rise = has_tangent() ? value() - before - length * price : -kInfinity;
    if (rise >= 0.01 * length * promise - 1e-11 * std::abs(before)) return true;
    length *= std::clamp(promise * length / (promise * length - rise) / 2, 0.3, 0.7);
  }
  move_to(from);
  return false;
}

Vector NewtonAscent::x() const {
  Vector x = box_.lower;
  for (int k = 0; k < y_.size(); ++k) x[majorant_.free()[k]] += y_[k];
  return x;
}

Vector NewtonAscent::stiffness() const {
  Vector all(box_.size());
  const Column of_free = program_ ? program_->stiffness() : Column::Zero(y_.size());
  for (int k = 0; k < y_.size(); ++k) all[majorant_.free()[k]] = of_free[k];
  return all;
}

}  // namespace drmax
