#include "solver/local/greedy.h"

#include <queue>

namespace drmax {
namespace {

constexpr double kMostStepsAcross = 32;  // a wide range is crossed in strides, which shrink where they fail
constexpr double kWidestRange = 1e6;

// Each Entry names a row.
using Column = std::vector<Entry>;

class Run {
 public:
  Run(const Model& model, const std::vector<Column>& columns, Point corner, Gains& gains)
      : model_(model), columns_(columns), gains_(gains), x_(corner.begin(), corner.end()) {
    for (const Row& row : model.rows) activities_.push_back(activity(row, corner).value());
  }

  // Returns whether it has finished.
  bool climb(Point costs) {
    for (int i = 0; i < model_.size(); ++i) {
      if (!model_.integer[i] || !(x_[i] < model_.box.upper[i])) continue;
      const double range = std::min(kWidestRange, model_.box.upper[i] - x_[i]);
      offer({kInfinity, i, std::ceil(range / kMostStepsAcross)});
    }
    while (!offers_.empty()) {
      if (gains_.is_spent(unknown_)) return false;
      Offer best = offers_.top();
      offers_.pop();
      unknown_ -= best.worth == kInfinity ? 1 : 0;
      consider(best, costs[best.variable]);
    }
    return true;
  }

  [[nodiscard]] const Vector& x() const { return x_; }
  [[nodiscard]] std::pair<bool, double> merit() const { return {model_.meets_rows(x_), gained_}; }

 private:
  struct Offer {
    double worth;  // the gain for each unit of cost, or a guess from above
    int variable;
    double stride;
    long moves = -1;  // after which the gain was computed
    double gain = 0;

    bool operator<(const Offer& other) const {
      return std::tie(worth, other.variable) < std::tie(other.worth, variable);
    }
  };

  void offer(const Offer& offer) {
    unknown_ += offer.worth == kInfinity ? 1 : 0;
    offers_.push(offer);
  }

  void consider(Offer best, double cost) {
    const int i = best.variable;
    const double to = std::min(x_[i] + best.stride, model_.box.upper[i]);
    if (!(to > x_[i])) return;
    if (!fits(i, to - x_[i]) || !(best.worth > 0 || is_needed(i))) {
      if (best.stride > 1) offer({kInfinity, i, std::floor(best.stride / 2)});
      return;
    }
    const auto worth = [&](double gain) { return gain / (cost * (to - x_[i])); };
    if (best.moves == moves_) {
      move(i, to, best.gain);
    } else if (const double most = worth(gains_.at_most(i, to)); most < best.worth) {
      best.worth = most;
    } else {
      const double gain = gains_.gain(i, to);
      if (!std::isfinite(worth(gain))) return;
      best = {worth(gain), i, best.stride, moves_, gain};
    }
    offer(best);
  }

  [[nodiscard]] bool fits(int i, double step) const {
    return std::ranges::none_of(columns_[i], [&](const Entry& entry) {
      const Row& row = model_.rows[entry.column];
      const double after = activities_[entry.column] + step * entry.value;
      return (entry.value > 0 ? after - row.upper : row.lower - after) > kLastBits * std::abs(after);
    });
  }

  [[nodiscard]] bool is_needed(int i) const {
    return std::ranges::any_of(columns_[i], [&](const Entry& entry) {
      const auto [k, value] = entry;
      return (value > 0 ? model_.rows[k].lower - activities_[k] : activities_[k] - model_.rows[k].upper) >
             model_.tolerance[k];
    });
  }

  void move(int i, double to, double gain) {
    for (const auto& [k, value] : columns_[i]) activities_[k] += (to - x_[i]) * value;
    gains_.move(i, x_[i] = to);
    gained_ += gain;
    ++moves_;
  }

  const Model& model_;
  const std::vector<Column>& columns_;
  Gains& gains_;
  Vector x_;
  Vector activities_;
  std::priority_queue<Offer> offers_;
  std::size_t unknown_ = 0;
  long moves_ = 0;
  double gained_ = 0;
};

// Of a unit of each variable: its shares of the room that the rows have at the corner.
Vector costs_of(const Model& model, Point corner) {
  Vector costs(model.size());
  for (const Row& row : model.rows) {
    const double start = activity(row, corner).value();
    for (const auto& [i, value] : row.entries)
      costs[i] += std::max(0.0, value / ((value > 0 ? row.upper : row.lower) - start));
  }
  double least = kInfinity;
  for (int i = 0; i < model.size(); ++i) {
    if (!model.integer[i] || !std::isfinite(costs[i])) costs[i] = 0;
    if (costs[i] > 0) least = std::min(least, costs[i]);
  }
  for (double& cost : costs) cost = std::max(1.0, cost / least);
  return costs;
}

}  // namespace

Greedy lazy_greedy(const Model& model, Point corner, Gains& gains) {
  std::vector<Column> columns(model.size());
  for (int k = 0; k < model.rows.size(); ++k) {
    for (const auto& [i, value] : model.rows[k].entries) columns[i].push_back({k, value});
  }
  if (!gains.start(corner)) return {};
  const Vector costs = costs_of(model, corner);
  Run for_cost(model, columns, corner, gains);
  const bool finished = for_cost.climb(costs);
  const Vector ones(model.size(), 1);
  if (!finished || costs == ones || !gains.start(corner)) return {for_cost.x(), finished};
  Run plain(model, columns, corner, gains);
  plain.climb(ones);
  return {(plain.merit() > for_cost.merit() ? plain : for_cost).x(), true};
}

}  // namespace drmax
