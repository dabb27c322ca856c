#include "solver/lp/scaling.h"

#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr double kLeastShareOfSide = 1e-3;  // keeps a column's value within a thousand units of its origin
constexpr double kWidestBox = 1e3;
constexpr double kNegligible = 1e-13;
constexpr double kHuge = 1e15;

double or_infinite(double bound) {
  return std::abs(bound) < kHuge ? bound : std::copysign(std::numeric_limits<double>::max(), bound);
}

}  // namespace

Scaling::Scaling(const Columns& columns, const RowList& rows) : origin_(columns.size()), unit_(columns.size()) {
  std::vector<bool> open(columns.size());        // wide, and with no box to go by
  std::vector<std::pair<int, const Row*>> uses;  // of those
  for (int j = 0; j < columns.size(); ++j) {
    origin_[j] = columns.box.clamp(j, 0);
    const bool boxed = !columns.wide[j] || columns.box.width(j) <= kWidestBox * (1 + std::abs(origin_[j]));
    unit_[j] = boxed ? columns.box.width(j) : 0;
    open[j] = !boxed;
  }
  for (const Row* row : rows) {
    for (const Entry& entry : row->entries) {
      if (open[entry.column] && entry.value != 0) uses.emplace_back(entry.column, row);
    }
  }
  std::stable_sort(uses.begin(), uses.end(), [](const auto& a, const auto& b) { return a.first < b.first; });

  // A wide column takes the median of what its rows suggest. Later columns help to define earlier ones.
  Vector suggestions;
  for (int j = columns.size() - 1; j >= 0; --j) {
    if (!open[j]) continue;
    suggestions.clear();
    for (; !uses.empty() && uses.back().first == j; uses.pop_back()) {
      if (const double unit = suggested_unit(*uses.back().second, j); unit > 0) suggestions.push_back(unit);
    }
    std::sort(suggestions.begin(), suggestions.end());
    const double fallback = columns.box.bounded(j) ? kInfinity : 1;
    unit_[j] = std::min(columns.box.width(j), suggestions.empty() ? fallback : suggestions[suggestions.size() / 2]);
  }
}

double Scaling::suggested_unit(const Row& row, int column) const {
  const double side = std::isfinite(row.upper) ? row.upper : row.lower;
  const auto own = std::find_if(row.entries.begin(), row.entries.end(), [&](Entry e) { return e.column == column; });
  if (!std::isfinite(side)) return 0;
  const Sum shifted = activity(row, origin_);
  const double distance = std::abs(side - shifted.value()) + kLeastShareOfSide * shifted.magnitude();
  return (size(row) > 0 ? std::max(size(row), kLeastShareOfSide * distance) : distance) / std::abs(own->value);
}

double Scaling::scaled(int j, double bound) const {
  return unit_[j] > 0 ? or_infinite((bound - origin_[j]) / unit_[j]) : 0;
}

double Scaling::shift(const Row& row) const { return activity(row, origin_).value(); }

double Scaling::size(const Row& row) const {
  double largest = 0;
  for (const auto& [j, value] : row.entries) largest = std::max(largest, std::abs(value) * unit_[j]);
  return largest;
}

void ScaledRows::add(const Row& row, const Scaling& scaling) {
  const double shift = scaling.shift(row);
  double size = scaling.size(row);
  if (size == 0) size = shift != 0 ? std::abs(shift) : 1;
  for (const auto& [j, value] : row.entries) {
    const double scaled = value * scaling.unit(j) / size;
    if (std::abs(scaled) < kNegligible) continue;
    columns.push_back(j);
    values.push_back(scaled);
  }
  // In a tiny box the rounding of the shift would pass the tolerance, and make a feasible row infeasible.
  const double rounding = kRounding / 16 * std::abs(shift);
  lower.push_back(or_infinite(std::min(kHuge / 2, (row.lower - shift - rounding) / size)));
  upper.push_back(or_infinite(std::max(-kHuge / 2, (row.upper - shift + rounding) / size)));
  starts.push_back(static_cast<int>(columns.size()));
  sizes.push_back(size);
}

}  // namespace drmax
