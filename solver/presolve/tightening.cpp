#include "solver/presolve/tightening.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/lp/lp.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

// As Lp counts it: a few seconds, and a few tenths of one. What they leave undecided is left to the search.
constexpr double kWorkOfFeasibility = 3e8;
constexpr double kWorkOfBounds = 2e7;
constexpr double kRoundingOfAVertex = 1e-13;

Columns costless_columns(const Model& model, const Box& box) {
  Columns columns{box, Vector(model.size()), model.linear};
  for (int i = 0; i < model.size(); ++i) columns.wide[i] = model.linear[i] || !box.bounded(i);
  return columns;
}

// Those of the nonlinear variables that are infinite, though some row holds the variable back. The first comes last.
std::vector<Side> open_sides_of(const Model& model) {
  std::vector<std::array<bool, 2>> is_held(model.size());  // from falling, and from rising
  for (const Row& row : model.rows) {
    for (const auto& [i, value] : row.entries) {
      if (row.upper < kInfinity) is_held[i][value > 0 ? 1 : 0] = true;
      if (row.lower > -kInfinity) is_held[i][value > 0 ? 0 : 1] = true;
    }
  }
  std::vector<Side> sides = far_sides(model);
  std::erase_if(sides, [&](Side side) {
    return std::isfinite(end_of(model.box, side)) || !is_held[side.variable][side.direction > 0 ? 1 : 0];
  });
  std::ranges::reverse(sides);
  return sides;
}

// Takes from `sides` those that it gets to, and returns whether any has become finite.
bool bound_by_programs(Lp& lp, std::vector<Side>& sides, Box& box) {
  bool any = false;
  for (; !sides.empty(); sides.pop_back()) {
    const auto [i, direction] = sides.back();
    Vector cost(box.size());
    cost[i] = direction;
    lp.set_cost(std::move(cost));
    const double bound = lp.solve().bound.value;
    if (lp.is_spent()) break;
    if (!std::isfinite(bound)) continue;
    end_of(box, sides.back()) = box.clamp(i, direction * bound);
    any = true;
  }
  return any;
}

void check_bounds(const Model& model, const Problem& problem) {
  for (int i = 0; i < model.size(); ++i) {
    const Box& box = model.box;
    if (box.lower[i] <= box.upper[i] && box.lower[i] < kInfinity && box.upper[i] > -kInfinity) continue;
    throw Halt{Status::kInfeasible,
               fmt::format("{} has no {}value between its bounds, {} and {}", model.frame.names[i],
                           model.integer[i] ? "whole " : "", problem.variables[i].lower, problem.variables[i].upper)};
  }
}

bool has_impossible_sides(const Row& row) {
  return row.lower == kInfinity || row.upper == -kInfinity || row.lower > row.upper;
}

void widen(Model& model, int k, double most) {
  const double step = std::min(most, model.tolerance[k] / 2);
  model.tolerance[k] -= step;
  model.rows[k].lower -= step;
  model.rows[k].upper += step;
}

// Clp takes rows that miss each other by 1e-9 of their size for feasible, but the bounds of the search do not. So the
// rows are widened until its vertex meets them. False if that takes more than a small share of a tolerance.
bool admits_vertex(Model& model, Point x) {
  Vector misses(model.rows.size());
  for (int k = 0; k < model.rows.size(); ++k) {
    const double miss = violation(model.rows[k], x);
    if (miss <= kRoundingOfAVertex * activity(model.rows[k], x).magnitude()) continue;
    if (miss > model.tolerance[k] / 100) return false;
    misses[k] = miss;
  }
  for (int k = 0; k < model.rows.size(); ++k) widen(model, k, 2 * misses[k]);
  return true;
}

// Whole values cannot make up for a coefficient such as 0.33333333, which stands for a third, nor for a side
// such as 6e-17.
void widen_rows_of_integers(Model& model) {
  for (int k = 0; k < model.rows.size(); ++k) {
    const std::vector<Entry>& entries = model.rows[k].entries;
    const auto is_integer = [&](const Entry& entry) { return model.integer[entry.column]; };
    const auto is_round = [](double number) { return std::isinf(number) || std::remainder(number, 1.0 / 64) == 0; };
    if (!std::ranges::all_of(entries, is_integer)) continue;
    if (is_round(model.rows[k].lower) && is_round(model.rows[k].upper) &&
        std::ranges::all_of(entries, is_round, &Entry::value))
      continue;
    double least = kInfinity;
    for (const Entry& entry : entries) least = std::min(least, std::abs(entry.value));
    widen(model, k, least / 1000);
  }
}

}  // namespace

bool Tightening::propagates() {
  model_.box = model_.declared;
  return std::ranges::none_of(model_.rows, has_impossible_sides) && propagate(model_.box, model_.rows, model_.integer);
}

void Tightening::widen_or_give_up() {
  if (std::exchange(widened_, true)) throw Halt{Status::kInfeasible};
  for (int k = 0; k < model_.rows.size(); ++k) widen(model_, k, kInfinity);
  if (!propagates()) throw Halt{Status::kInfeasible};
}

void Tightening::by_propagation(const Problem& problem) {
  check_bounds(model_, problem);
  widen_rows_of_integers(model_);
  if (!propagates()) widen_or_give_up();
}

// False if the box and the rows have no common point.
bool Tightening::finds_vertex(const Limits& limits) {
  Lp lp(limits);
  lp.load(costless_columns(model_, model_.box), list_of(model_.rows));
  lp.allow(kWorkOfFeasibility);
  const LpSolution solution = lp.solve();
  return !solution.infeasible() && (widened_ || solution.v.empty() || admits_vertex(model_, solution.v));
}

// Likewise.
bool Tightening::shrinks_box(double work, const Limits& limits) {
  if (open_sides_.empty()) return true;
  Lp lp(limits);
  lp.load(costless_columns(model_, model_.box), list_of(model_.rows));
  lp.allow(work);
  return !bound_by_programs(lp, open_sides_, model_.box) || propagate(model_.box, model_.rows, model_.integer);
}

// For one row, propagation has decided all.
void Tightening::by_programs(bool is_feasible, const Limits& limits) {
  for (; model_.rows.size() > 1; widen_or_give_up()) {
    open_sides_ = open_sides_of(model_);
    if ((is_feasible || finds_vertex(limits)) && shrinks_box(kWorkOfBounds, limits)) return;
  }
}

void Tightening::complete(const Limits& limits) {
  if (!shrinks_box(kInfinity, limits)) throw Halt{Status::kInfeasible};
}

Vector feasible_point(const Model& model, const Box& box, const Limits& limits) {
  Lp lp(limits);
  lp.load(costless_columns(model, box), list_of(model.rows));
  lp.allow(kWorkOfFeasibility);
  Vector x(model.size());
  for (const double direction : {1.0, -1.0}) {
    Vector cost(model.size());
    for (int i = 0; i < model.size(); ++i) {
      if (box.bounded(i) && !box.fixed(i)) cost[i] = direction * generic_share(i) / box.width(i);
    }
    lp.set_cost(std::move(cost));
    const Vector vertex = lp.solve().v;
    if (vertex.empty()) return {};
    for (int i = 0; i < model.size(); ++i) x[i] += vertex[i] / 2;
  }
  return x;
}

}  // namespace drmax
