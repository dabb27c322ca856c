#include "solver/lp/knapsack.h"

namespace drmax {
namespace {

// The dual of sign * row <= side: the gain for each unit of the row, of the item that fills it.
double price_of(const Row& row, double sign, double side, const Box& box, Point cost) {
  if (side == kInfinity) return 0;
  std::vector<std::pair<double, double>> items;  // gain for each unit, and size
  double room = side;
  for (const auto& [j, value] : row.entries) {
    const double weight = sign * value;
    if (weight == 0) continue;
    room -= weight * (weight > 0 ? box.lower[j] : box.upper[j]);
    if (cost[j] / weight > 0) items.emplace_back(cost[j] / weight, std::abs(weight) * box.width(j));
  }
  std::ranges::sort(items, std::greater());
  for (const auto& [gain, size] : items) {
    if (!((room -= size) >= 0)) return gain;
  }
  return 0;
}

}  // namespace

Vector knapsack_duals(const Columns& columns, const RowList& rows) {
  Vector cost = columns.cost;
  Vector duals;
  for (const Row* row : rows) {
    const double upper = price_of(*row, 1, row->upper, columns.box, cost);
    duals.push_back(upper > 0 ? upper : -price_of(*row, -1, -row->lower, columns.box, cost));
    for (const auto& [j, value] : row->entries) cost[j] -= duals.back() * value;
  }
  return duals;
}

}  // namespace drmax
