#include "solver/local/projected.h"

#include <array>

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr int kMostStepsWithoutGain = 30;
constexpr int kMostHalvings = 25;
constexpr int kMemory = 8;  // a step must beat the worst of so many values
constexpr double kShareOfVariation = 1e-6;

// The box and its row. Distances are measured in widths of the box.
class Polytope {
 public:
  Polytope(const Box& box, const std::vector<Row>& rows) : box_(box), row_(box.size()) {
    if (rows.empty()) return;
    for (const auto& [i, value] : rows[0].entries) row_[i] = value;
    lower_ = rows[0].lower;
    upper_ = rows[0].upper;
  }

  // Writes the projection of `target` to x, and returns the multiplier m at which x = clamp(target - m width^2 row).
  double project(Point target, Vector& x) const {
    auto [value, rate] = move(target, 0, x);
    if (lower_ <= value && value <= upper_) return 0;
    const double side = value > upper_ ? upper_ : lower_;
    auto [low, high] = bracket(target);
    (value > side ? low : high) = 0;
    double multiplier = 0;
    // The row's value falls piecewise linearly with m, so Newton's method ends on the right piece.
    for (int step = 0; step < 200 && std::abs(value - side) > 1e-15 * std::abs(side); ++step) {
      double next = multiplier + (value - side) / rate;
      if (next == multiplier) break;
      if (!(low < next && next < high)) next = low / 2 + high / 2;
      if (!(low < next && next < high)) break;
      multiplier = next;
      std::tie(value, rate) = move(target, multiplier, x);
      (value > side ? low : high) = multiplier;
    }
    return multiplier;
  }

  // A bound on gradient . (y - x) over the feasible y.
  [[nodiscard]] double promise(Point x, Point gradient, double dual) const {
    double sum = dual == 0 ? 0 : dual * ((dual > 0 ? upper_ : lower_) - dot(row_, x));
    for (int i = 0; i < box_.size(); ++i) {
      const double reduced = gradient[i] - dual * row_[i];
      sum += reduced * ((reduced > 0 ? box_.upper[i] : box_.lower[i]) - x[i]);
    }
    return sum;
  }

 private:
  // Returns the row's value at the new x, and the rate at which that falls with the multiplier.
  std::pair<double, double> move(Point target, double multiplier, Vector& x) const {
    double value = 0;
    double rate = 0;
    for (int i = 0; i < box_.size(); ++i) {
      const double pull = box_.width(i) * box_.width(i) * row_[i];
      const double free = target[i] - multiplier * pull;
      x[i] = box_.clamp(i, free);
      value += row_[i] * x[i];
      if (x[i] == free) rate += row_[i] * pull;
    }
    return {value, rate};
  }

  // Multipliers beyond which every variable is at a bound.
  [[nodiscard]] std::pair<double, double> bracket(Point target) const {
    double largest = 0;
    for (int i = 0; i < box_.size(); ++i) {
      const double pull = std::abs(box_.width(i) * box_.width(i) * row_[i]);
      if (pull > 0) largest = std::max(largest, (std::abs(target[i] - box_.middle(i)) + box_.width(i)) / pull);
    }
    return {-largest, largest};
  }

  const Box& box_;
  Vector row_;
  double lower_ = -kInfinity;
  double upper_ = kInfinity;
};

struct Iterate {
  Vector x;
  Vector gradient;
  double value = kNaN;

  // False where f or a slope that matters is undefined.
  bool evaluate(const Function& f, const Box& box) {
    value = f.evaluate(x, gradient);
    for (int i = 0; i < box.size(); ++i) {
      if (box.fixed(i)) gradient[i] = 0;
    }
    return std::isfinite(value) && all_finite(gradient);
  }

  [[nodiscard]] double variation(const Box& box) const {
    double sum = 0;
    for (int i = 0; i < box.size(); ++i) sum += std::abs(gradient[i]) * box.width(i);
    return sum;
  }
};

class Ascent {
 public:
  Ascent(const Function& f, const Box& box, const std::vector<Row>& rows)
      : f_(f),
        box_(box),
        rows_(rows),
        polytope_(box, rows),
        now_{Vector(box.size()), Vector(box.size())},
        next_(now_),
        goal_(box.size()),
        target_(box.size()) {}

  LocalOptimum run(Point start, double precision, int most_steps) {
    if (!begin(start)) return {};
    const double first_variation = now_.variation(box_);
    double length = first_variation > 0 ? 1 / first_variation : 1;
    const double longest = 1e6 * length;
    recent_.fill(now_.value);
    LocalOptimum best;
    double best_value = -kInfinity;
    for (int step = 0, idle = 0; step < most_steps && idle < kMostStepsWithoutGain; ++step, ++idle) {
      const double dual = aim(length);
      const double promise = polytope_.promise(now_.x, now_.gradient, dual);
      const double enough = std::min(precision * std::abs(now_.value), kShareOfVariation * first_variation);
      if (promise <= std::max(enough, 1e-10 * now_.variation(box_))) return {now_.x, Vector(rows_.size(), dual), true};
      if (now_.value > best_value) {
        best = {now_.x, Vector(rows_.size(), dual), false};
        best_value = now_.value;
        idle = 0;
      }
      if (!search_line()) break;
      length = std::min(spectral_length(step), longest);
      std::swap(now_, next_);
      recent_[step % kMemory] = now_.value;
    }
    return best;
  }

 private:
  // Starts at the projection of `start`, or further inside if f has no gradient there.
  bool begin(Point start) {
    polytope_.project(start, now_.x);
    if (now_.evaluate(f_, box_)) return true;
    polytope_.project(generic_middle(box_), goal_);
    for (int i = 0; i < box_.size(); ++i) now_.x[i] += 0.1 * (goal_[i] - now_.x[i]);
    return now_.evaluate(f_, box_);
  }

  // Sets the goal of the next step, and returns the row's dual.
  double aim(double length) {
    for (int i = 0; i < box_.size(); ++i) {
      target_[i] = now_.x[i] + length * box_.width(i) * box_.width(i) * now_.gradient[i];
    }
    return polytope_.project(target_, goal_) / length;
  }

  bool search_line() {
    const double promised = dot(now_.gradient, goal_) - dot(now_.gradient, now_.x);
    const double to_beat = *std::min_element(recent_.begin(), recent_.end()) - kRounding * std::abs(now_.value);
    next_.x = goal_;
    for (int halvings = 0; halvings < kMostHalvings; ++halvings) {
      if (next_.x == now_.x) return false;
      if (next_.evaluate(f_, box_) && next_.value >= to_beat + 1e-4 * std::ldexp(promised, -halvings)) return true;
      for (int i = 0; i < box_.size(); ++i) next_.x[i] = box_.clamp(i, next_.x[i] / 2 + now_.x[i] / 2);
    }
    return false;
  }

  // The two step lengths of Barzilai and Borwein, in turn.
  [[nodiscard]] double spectral_length(int step) const {
    double moved = 0;
    double bent = 0;
    double turned = 0;
    for (int i = 0; i < box_.size(); ++i) {
      if (next_.x[i] == now_.x[i]) continue;
      const double s = (next_.x[i] - now_.x[i]) / box_.width(i);
      const double y = (now_.gradient[i] - next_.gradient[i]) * box_.width(i);
      moved += s * s;
      bent += s * y;
      turned += y * y;
    }
    if (bent <= 0) return kInfinity;
    return step % 2 == 0 ? moved / bent : bent / turned;
  }

  const Function& f_;
  const Box& box_;
  const std::vector<Row>& rows_;
  Polytope polytope_;
  Iterate now_;
  Iterate next_;
  Vector goal_;
  Vector target_;
  std::array<double, kMemory> recent_{};
};

}  // namespace

bool can_project(const Box& box, const std::vector<Row>& rows) {
  return rows.size() <= 1 && all_finite(box.lower) && all_finite(box.upper);
}

LocalOptimum projected_ascent(const Function& f, const Box& box, const std::vector<Row>& rows, Point start,
                              double precision, int most_steps) {
  return Ascent(f, box, rows).run(start, precision, most_steps);
}

}  // namespace drmax
