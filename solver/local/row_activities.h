#pragma once

#include "solver/model/model.h"
#include "solver/model/rows.h"

namespace drmax {

// The values of the linear rows at a point that moves one variable at a time, and by how much it violates them.
class RowActivities {
 public:
  // Only the variables that are free in `box` may move. A row is met within `share` times its tolerance.
  RowActivities(const Model& model, const Box& box, double share = 1)
      : model_(model), share_(share), columns_(model.size()) {
    for (int k = 0; k < model.rows.size(); ++k) {
      for (const auto& [i, value] : model.rows[k].entries) {
        if (!box.fixed(i)) columns_[i].push_back({k, value});
      }
    }
  }

  // It comes before all else.
  void start_at(Point x) {
    activities_.clear();
    for (const Row& row : model_.rows) activities_.push_back(activity(row, x).value());
  }

  void move(int i, double step) {
    for (const auto& [k, value] : columns_[i]) activities_[k] += step * value;
  }

  [[nodiscard]] double operator[](int row) const { return activities_[row]; }

  // `sum` plus the violations of all rows.
  [[nodiscard]] double plus_violation(double sum) const {
    for (int k = 0; k < activities_.size(); ++k) sum += excess(k, activities_[k]);
    return sum;
  }

  // `sum` plus what those would grow by with that move.
  [[nodiscard]] double plus_change(double sum, int i, double step) const {
    for (const auto& [k, value] : columns_[i])
      sum += excess(k, activities_[k] + step * value) - excess(k, activities_[k]);
    return sum;
  }

 private:
  [[nodiscard]] double excess(int row, double value) const {
    const double beyond = std::max(value - model_.rows[row].upper, model_.rows[row].lower - value);
    return beyond > share_ * model_.tolerance[row] ? beyond : 0;
  }

  const Model& model_;
  double share_;
  std::vector<std::vector<Entry>> columns_;  // each Entry names a row
  Vector activities_;
};

}  // namespace drmax
