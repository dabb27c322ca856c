#include "solver/prepare/presolve.h"

#include <fmt/core.h>

#include "solver/base/generic.h"
#include "solver/lp/lp.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

Columns costless_columns(const Model& model, const Box& box) {
  Columns columns{box, Vector(model.size()), model.linear};
  for (int i = 0; i < model.size(); ++i) columns.wide[i] = model.linear[i] || !box.bounded(i);
  return columns;
}

void bound_by_programs(Lp& lp, const Model& model, Box& box) {
  for (int i = 0; i < model.size(); ++i) {
    for (const double direction : {1.0, -1.0}) {
      double& end = direction > 0 ? box.upper[i] : box.lower[i];
      if (model.linear[i] || std::isfinite(end)) continue;
      Vector cost(model.size());
      cost[i] = direction;
      lp.set_cost(std::move(cost));
      if (const double bound = lp.solve().bound.value; std::isfinite(bound)) end = box.clamp(i, direction * bound);
    }
  }
}

// False if the box and the rows have no common point. For one row, propagation decides that.
bool shrink_box(Model& model, const Limits& limits) {
  Box box = model.box;
  if (!propagate(box, model.rows, model.integer)) return false;
  if (model.rows.size() > 1) {
    Lp lp(limits);
    lp.load(costless_columns(model, box), list_of(model.rows));
    if (lp.solve().infeasible()) return false;
    bound_by_programs(lp, model, box);
  }
  if (!round_inward(box, model.integer)) return false;
  model.box = std::move(box);
  return true;
}

void check_bounds(const Model& model) {
  Box whole = model.box;
  const bool has_points = round_inward(whole, model.integer);
  for (int i = 0; i < model.size(); ++i) {
    const bool crossed = !has_points && whole.lower[i] > whole.upper[i];
    if (!crossed && whole.lower[i] < kInfinity && whole.upper[i] > -kInfinity) continue;
    throw Halt{Status::kInfeasible,
               fmt::format("{} has no {}value between its bounds, {} and {}", model.frame.names[i],
                           model.integer[i] ? "whole " : "", model.box.lower[i], model.box.upper[i])};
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

void presolve(Model& model, const Limits& limits) {
  check_bounds(model);
  widen_rows_of_integers(model);
  const auto is_feasible = [&] {
    return std::ranges::none_of(model.rows, has_impossible_sides) && shrink_box(model, limits);
  };
  if (!is_feasible()) {
    for (int k = 0; k < model.rows.size(); ++k) widen(model, k, kInfinity);
    if (!is_feasible()) throw Halt{Status::kInfeasible};
  }
}

bool has_ray(const Model& model, Point slopes, const Limits& limits) {
  Columns directions;
  for (int i = 0; i < model.size(); ++i) {
    directions.add(model.linear[i] && model.box.lower[i] == -kInfinity ? -1 : 0,
                   model.linear[i] && model.box.upper[i] == kInfinity ? 1 : 0, slopes[i], false);
  }
  if (directions.box.lower == directions.box.upper) return false;
  std::vector<Row> cone = model.rows;
  for (Row& row : cone) {
    if (std::isfinite(row.lower)) row.lower = 0;
    if (std::isfinite(row.upper)) row.upper = 0;
  }
  Lp lp(limits);
  lp.load(directions, list_of(cone));
  Vector ray = lp.solve().v;
  Sum rise;
  for (int i = 0; i < ray.size(); ++i) {
    if (std::abs(ray[i]) < 1e-14) ray[i] = 0;
    rise += slopes[i] * ray[i];
  }
  const auto holds = [&](const Row& row) { return violation(row, ray) <= kRounding * activity(row, ray).magnitude(); };
  return rise.value() > 1e-11 * rise.magnitude() && std::ranges::all_of(cone, holds);
}

Vector feasible_point(const Model& model, const Box& box, const Limits& limits) {
  Lp lp(limits);
  lp.load(costless_columns(model, box), list_of(model.rows));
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
