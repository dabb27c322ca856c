#include "solver/prepare/presolve.h"

#include <fmt/core.h>

#include "solver/base/generic.h"
#include "solver/lp/lp.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

// As Lp counts it: a few seconds, and a few tenths of one. What they leave undecided is left to the search.
constexpr double kWorkOfFeasibility = 3e8;
constexpr double kWorkOfBounds = 2e7;

Columns costless_columns(const Model& model, const Box& box) {
  Columns columns{box, Vector(model.size()), model.linear};
  for (int i = 0; i < model.size(); ++i) columns.wide[i] = model.linear[i] || !box.bounded(i);
  return columns;
}

bool lacks_a_bound(const Model& model) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.linear[i] && !model.box.bounded(i)) return true;
  }
  return false;
}

void bound_by_programs(Lp& lp, Model& model) {
  std::vector<std::array<bool, 2>> is_held(model.size());  // back by some row, from falling and from rising
  for (const Row& row : model.rows) {
    for (const auto& [i, value] : row.entries) {
      if (row.upper < kInfinity) is_held[i][value > 0 ? 1 : 0] = true;
      if (row.lower > -kInfinity) is_held[i][value > 0 ? 0 : 1] = true;
    }
  }
  lp.allow(kWorkOfBounds);
  for (int i = 0; i < model.size(); ++i) {
    for (const double direction : {1.0, -1.0}) {
      double& end = direction > 0 ? model.box.upper[i] : model.box.lower[i];
      if (model.linear[i] || std::isfinite(end) || !is_held[i][direction > 0 ? 1 : 0] || lp.is_spent()) continue;
      Vector cost(model.size());
      cost[i] = direction;
      lp.set_cost(std::move(cost));
      if (const double bound = lp.solve().bound.value; std::isfinite(bound))
        end = model.box.clamp(i, direction * bound);
    }
  }
}

// False if the box and the rows have no common point.
bool shrink_box(Model& model, bool is_feasible, const Limits& limits) {
  if (is_feasible && !lacks_a_bound(model)) return true;
  Lp lp(limits);
  lp.load(costless_columns(model, model.box), list_of(model.rows));
  lp.allow(kWorkOfFeasibility);
  if (!is_feasible && lp.solve().infeasible()) return false;
  bound_by_programs(lp, model);
  return round_inward(model.box, model.integer);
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

// Whole values cannot make up for a coefficient such as 0.33333333, which stands for a third.
void widen_rows_of_integers(Model& model) {
  for (int k = 0; k < model.rows.size(); ++k) {
    const std::vector<Entry>& entries = model.rows[k].entries;
    const auto is_integer = [&](const Entry& entry) { return model.integer[entry.column]; };
    const auto is_round = [](const Entry& entry) { return std::remainder(entry.value, 1.0 / 64) == 0; };
    if (!std::ranges::all_of(entries, is_integer) || std::ranges::all_of(entries, is_round)) continue;
    double least = kInfinity;
    for (const Entry& entry : entries) least = std::min(least, std::abs(entry.value));
    widen(model, k, least / 1000);
  }
}

}  // namespace

bool Presolve::propagates() {
  model_.box = model_.declared;
  return std::ranges::none_of(model_.rows, has_impossible_sides) && propagate(model_.box, model_.rows, model_.integer);
}

void Presolve::widen_or_give_up() {
  if (std::exchange(widened_, true)) throw Halt{Status::kInfeasible};
  for (int k = 0; k < model_.rows.size(); ++k) widen(model_, k, kInfinity);
  if (!propagates()) throw Halt{Status::kInfeasible};
}

void Presolve::by_propagation(const Problem& problem) {
  check_bounds(model_, problem);
  widen_rows_of_integers(model_);
  if (!propagates()) widen_or_give_up();
}

// For one row, propagation has decided all.
void Presolve::by_programs(bool is_feasible, const Limits& limits) {
  while (model_.rows.size() > 1 && !shrink_box(model_, is_feasible, limits)) widen_or_give_up();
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
