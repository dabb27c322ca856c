#include "solver/local/whole_moves.h"

#include <optional>

#include "solver/local/row_activities.h"
#include "solver/local/shortfalls.h"

namespace drmax {
namespace {

constexpr int kMostProbes = 20000;

struct Merit {
  double violation = kInfinity;
  double value = -kInfinity;

  [[nodiscard]] bool beats(const Merit& other) const {
    if (violation != other.violation) return violation < other.violation * (1 - 1e-9);
    return value > other.value && value - other.value > kRounding * std::abs(value);
  }
};

struct Move {
  int variable = 0;
  double to = 0;
  Merit merit;
};

Vector rounded_down(const Model& model, Point start) {
  Vector x = model.box.clamp(start);
  for (int i = 0; i < model.size(); ++i) x[i] = model.integer[i] ? std::floor(x[i] + 1e-6) : x[i];
  return x;
}

class Walk {
 public:
  Walk(const Model& model, Point start)
      : model_(model), x_(rounded_down(model, start)), rows_(model, model.box), curved_(model, x_) {
    for (int i = 0; i < model.size(); ++i) {
      if (model.integer[i] && !model.box.fixed(i)) movable_.push_back(i);
    }
    rows_.start_at(x_);
    merit_ = {total_violation(), defined(model.function->value(x_))};
  }

  Vector run() {
    do {
      while (take_best_step(-1)) {
      }
    } while (swap_any());
    return x_;
  }

 private:
  static double defined(double value) { return std::isfinite(value) ? value : -kInfinity; }

  [[nodiscard]] double total_violation() const { return rows_.plus_violation(curved_.total()); }

  [[nodiscard]] double violation_after(int i, double step, double before) {
    const double sum = rows_.plus_change(before + curved_.change(i, x_[i] + step), i, step);
    return sum > 1e-12 * before ? sum : 0;
  }

  void set(int i, double to) {
    rows_.move(i, to - x_[i]);
    curved_.move(i, x_[i] = to);
  }

  // Greedy covering: of the steps towards the nonlinear rows, that which loses least for what it makes up.
  [[nodiscard]] std::pair<double, double> cost_of_relief(const Merit& after) const {
    return {std::fmax(0.0, merit_.value - after.value) / (merit_.violation - after.violation), after.violation};
  }

  // Takes the best unit step of a variable other than `held`, if it beats the merit so far.
  bool take_best_step(int held) {
    if (probes_ + curved_.work() > kMostProbes) return false;
    const double before = total_violation();
    std::vector<Probe> probes;
    Vector violations;
    for (const int i : movable_) {
      for (const double step : {1.0, -1.0}) {
        if (i == held || model_.box.clamp(i, x_[i] + step) == x_[i] || (held >= 0 && step < 0)) continue;
        const double after = violation_after(i, step, before);
        if (after > merit_.violation) continue;
        probes.push_back({i, x_[i] + step});
        violations.push_back(after);
      }
    }
    model_.function->probe(x_, probes);
    probes_ += 1 + static_cast<int>(probes.size());
    std::optional<Move> best;
    for (int k = 0; k < probes.size(); ++k) {
      const Merit merit{violations[k], defined(probes[k].value)};
      const bool covers = best && held < 0 && !model_.curved.empty() &&
                          std::max(merit.violation, best->merit.violation) < merit_.violation * (1 - 1e-9);
      if (covers ? cost_of_relief(merit) < cost_of_relief(best->merit) : merit.beats(best ? best->merit : merit_))
        best = {probes[k].variable, probes[k].at, merit};
    }
    if (!best) return false;
    set(best->variable, best->to);
    merit_ = best->merit;
    return true;
  }

  bool swap_any() {
    bool swapped = false;
    for (const int i : movable_) {
      if (x_[i] <= model_.box.lower[i]) continue;
      set(i, x_[i] - 1);
      if (take_best_step(i)) {
        swapped = true;
      } else {
        set(i, x_[i] + 1);
      }
    }
    return swapped;
  }

  const Model& model_;
  Vector x_;
  std::vector<int> movable_;
  RowActivities rows_;
  Shortfalls curved_;
  Merit merit_;
  int probes_ = 0;
};

}  // namespace

Vector greedy_and_swaps(const Model& model, Point start) { return Walk(model, start).run(); }

}  // namespace drmax
