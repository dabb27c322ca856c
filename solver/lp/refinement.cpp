#include "solver/lp/refinement.h"

#include <queue>

namespace drmax {
namespace {

// Each of these three is a share of the numbers that went into the quantity.
constexpr double kVanishedEntry = 1e-13;
constexpr double kVanishedConstant = 1e-12;
constexpr double kSmallStep = 1e-12;
constexpr double kLeastPivot = 0.01;  // of the largest summand of its equation
constexpr double kMostWork = 5e7;

class Elimination {
 public:
  Elimination(const std::vector<Equation>& equations, Point unknowns) : unknowns_(unknowns), places_(unknowns.size()) {
    for (const Equation& equation : equations) {
      for (const Entry& entry : equation.entries) ++places_[entry.column].uses;
    }
    pivots_.reserve(equations.size());
  }

  // Returns the residual that the equation is left with.
  double add(Equation equation) {
    Sum constant(equation.constant);
    const auto is_taken = [&](const Entry& entry) { return places_[entry.column].pivot >= 0; };
    if (std::ranges::any_of(equation.entries, is_taken)) reduce(equation, constant);
    if (equation.entries.empty())
      return std::abs(constant.value()) <= kVanishedConstant * constant.magnitude() ? 0 : constant.value();
    put_pivot_last(equation.entries);
    places_[equation.entries.back().column].pivot = static_cast<int>(pivots_.size());
    pivots_.push_back({std::move(equation.entries), constant, equation.residual});
    return 0;
  }

  [[nodiscard]] Vector steps() const {
    Vector steps(unknowns_.size());
    for (auto pivot = pivots_.rbegin(); pivot != pivots_.rend(); ++pivot) {
      double rest = pivot->residual;
      for (const auto& [k, value] : pivot->entries) rest -= value * steps[k];
      steps[pivot->entries.back().column] = rest / pivot->entries.back().value;
    }
    return steps;
  }

  [[nodiscard]] double work() const { return work_; }

 private:
  struct Place {
    int uses = 0;
    int pivot = -1;
    Sum coefficient;  // in the equation in hand
  };
  struct Pivot {
    std::vector<Entry> entries;  // the last is the pivot
    Sum constant;
    double residual;
  };

  static bool vanishes(const Sum& sum) { return std::abs(sum.value()) <= kVanishedEntry * sum.magnitude(); }

  // Subtracts earlier equations, oldest first, since none has the pivot of an older one.
  void reduce(Equation& equation, Sum& constant) {
    std::vector<int> present;
    std::priority_queue<int, std::vector<int>, std::greater<>> due;
    const auto gather = [&](std::span<const Entry> entries, double factor) {
      for (const auto& [k, value] : entries) {
        if (factor * value == 0) continue;
        Place& place = places_[k];
        if (place.coefficient.magnitude() == 0) place.pivot >= 0 ? due.push(place.pivot) : present.push_back(k);
        place.coefficient += factor * value;
      }
      work_ += static_cast<double>(entries.size());
    };
    for (gather(equation.entries, 1); !due.empty();) {
      const Pivot& pivot = pivots_[due.top()];
      due.pop();
      const Sum coefficient = std::exchange(places_[pivot.entries.back().column].coefficient, {});
      if (vanishes(coefficient)) continue;
      const double factor = -coefficient.value() / pivot.entries.back().value;
      gather(std::span(pivot.entries).first(pivot.entries.size() - 1), factor);
      constant += factor * pivot.constant.value();
      equation.residual += factor * pivot.residual;
    }
    equation.entries.clear();
    for (const int k : present) {
      const Sum coefficient = std::exchange(places_[k].coefficient, {});
      if (!vanishes(coefficient)) equation.entries.push_back({k, coefficient.value()});
    }
  }

  // A large summand needs only a small step, and an unknown that few equations share leaves them sparse.
  void put_pivot_last(std::vector<Entry>& entries) const {
    const auto summand = [&](const Entry& entry) { return std::abs(entry.value * unknowns_[entry.column]); };
    const double least = kLeastPivot * summand(std::ranges::max(entries, {}, summand));
    const auto rank = [&](const Entry& entry) {
      return std::tuple(summand(entry) >= least, -places_[entry.column].uses, summand(entry), std::abs(entry.value));
    };
    std::swap(*std::ranges::max_element(entries, {}, rank), entries.back());
  }

  Point unknowns_;
  std::vector<Place> places_;
  std::vector<Pivot> pivots_;
  double work_ = 0;
};

}  // namespace

bool Refinement::take_large_steps(Vector& unknowns) const {
  const auto is_small = [](double step, double value) { return std::abs(step) <= kSmallStep * std::abs(value); };
  if (std::ranges::equal(steps, unknowns, is_small)) return false;
  for (int k = 0; k < steps.size(); ++k)
    unknowns[k] = is_small(unknowns[k] + steps[k], steps[k]) ? 0 : unknowns[k] + steps[k];
  return true;
}

std::optional<Refinement> refine(std::vector<Equation> equations, Point unknowns) {
  Elimination elimination(equations, unknowns);
  Refinement refinement;
  for (Equation& equation : equations) {
    refinement.left.push_back(elimination.add(std::move(equation)));
    if (elimination.work() > kMostWork) return std::nullopt;
  }
  refinement.steps = elimination.steps();
  if (!all_finite(refinement.steps) || !all_finite(refinement.left)) return std::nullopt;
  return refinement;
}

}  // namespace drmax
