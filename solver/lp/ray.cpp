#include "solver/lp/ray.h"

#include "solver/base/compensated_sum.h"
#include "solver/lp/lp.h"
#include "solver/lp/refinement.h"

namespace drmax {
namespace {

// Shares of the numbers that make up the quantity. Both are far above what the last steps of a refinement can change.
constexpr double kLeastRise = 1e-11;
constexpr double kLeastSlack = 1e-11;

// Each row that the direction does not clearly leave behind must stay exactly level.
std::vector<Equation> level_rows(const RowList& rows, Point direction) {
  std::vector<Equation> equations;
  for (const Row* row : rows) {
    Equation equation;
    CompensatedSum rate;
    for (const auto& [j, value] : row->entries) {
      if (value == 0 || direction[j] == 0) continue;
      equation.entries.push_back({j, value});
      rate.add_product(value, direction[j]);
    }
    const bool is_clear = std::abs(rate.value()) > kLeastSlack * rate.magnitude();
    const bool is_free = row->lower == -kInfinity && row->upper == kInfinity;
    if (is_free || (is_clear && std::isinf(rate.value() > 0 ? row->upper : row->lower))) continue;
    equation.residual = -rate.value();
    equations.push_back(std::move(equation));
  }
  return equations;
}

}  // namespace

Vector find_ray(const Columns& columns, const RowList& rows, const Limits& limits) {
  Columns directions;
  for (int j = 0; j < columns.size(); ++j) {
    directions.add(columns.box.lower[j] == -kInfinity ? -1 : 0, columns.box.upper[j] == kInfinity ? 1 : 0,
                   columns.cost[j], false);
  }
  if (directions.box.lower == directions.box.upper) return {};
  std::vector<Row> cone;
  for (const Row* row : rows)
    cone.push_back({row->entries, std::isinf(row->lower) ? row->lower : 0, std::isinf(row->upper) ? row->upper : 0});
  Lp lp(limits);
  lp.load(directions, list_of(cone));
  Vector guess = lp.solve().v;
  return guess.empty() ? guess : ray_near(columns, rows, std::move(guess));
}

Vector ray_near(const Columns& columns, const RowList& rows, Vector guess) {
  for (int round = 0; round < kMostRefinements && all_finite(guess); ++round) {
    Sum rise;
    for (int j = 0; j < guess.size(); ++j) {
      if (std::isfinite(guess[j] > 0 ? columns.box.upper[j] : columns.box.lower[j])) guess[j] = 0;
      rise += columns.cost[j] * guess[j];
    }
    const std::optional<Refinement> refinement = refine(level_rows(rows, guess), guess);
    if (!refinement) break;
    if (!refinement->take_large_steps(guess)) return rise.value() > kLeastRise * rise.magnitude() ? guess : Vector();
  }
  return {};
}

}  // namespace drmax
