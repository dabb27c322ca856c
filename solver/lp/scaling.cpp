#include "solver/lp/scaling.h"

#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr double kLeastShareOfSide = 1e-3;  // keeps a column's value within a thousand units of its origin
constexpr double kNegligible = 1e-13;
constexpr double kHuge = 1e15;

// What a row says of the values in it: its largest coefficient in the units so far, and its distance from the origin.
struct RowMeasure {
  double size;
  double distance;

  [[nodiscard]] double range() const { return size > 0 ? std::max(size, kLeastShareOfSide * distance) : distance; }
};

struct Use {
  int column;
  std::size_t row;
  double coefficient;
};

double or_infinite(double bound) {
  return std::abs(bound) < kHuge ? bound : std::copysign(std::numeric_limits<double>::max(), bound);
}

}  // namespace

Scaling::Scaling(const Columns& columns, const RowList& rows) : origin_(columns.size()), unit_(columns.size()) {
  std::vector<bool> open(columns.size());
  for (int j = 0; j < columns.size(); ++j) {
    origin_[j] = columns.box.clamp(j, 0);
    open[j] = columns.is_open(j);
    unit_[j] = open[j] ? 0 : columns.box.width(j);
  }
  std::vector<RowMeasure> measures;
  std::vector<Use> uses;
  for (const Row* row : rows) {
    const double side = std::isfinite(row->upper) ? row->upper : row->lower;
    const std::size_t before = uses.size();
    for (const auto& [j, value] : row->entries) {
      if (open[j] && value != 0 && std::isfinite(side)) uses.push_back({j, measures.size(), std::abs(value)});
    }
    if (uses.size() == before) continue;
    const Sum shifted = activity(*row, origin_);
    measures.push_back({size(*row), std::abs(side - shifted.value()) + kLeastShareOfSide * shifted.magnitude()});
  }
  std::ranges::stable_sort(uses, {}, &Use::column);

  // An open column takes the median of what its rows suggest. Later columns help to define earlier ones.
  Vector suggestions;
  for (int j = columns.size() - 1; j >= 0; --j) {
    if (!open[j]) continue;
    const std::span own(std::ranges::lower_bound(uses, j, {}, &Use::column), uses.end());
    suggestions.clear();
    for (const Use& use : own) {
      if (const double range = measures[use.row].range(); range > 0) suggestions.push_back(range / use.coefficient);
    }
    std::ranges::sort(suggestions);
    const double fallback = columns.box.bounded(j) ? kInfinity : 1;
    unit_[j] = std::min(columns.box.width(j), suggestions.empty() ? fallback : suggestions[suggestions.size() / 2]);
    for (const Use& use : own) measures[use.row].size = std::max(measures[use.row].size, use.coefficient * unit_[j]);
    uses.resize(uses.size() - own.size());
  }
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
  const double rounding = kLastBits * std::abs(shift);
  lower.push_back(or_infinite(std::min(kHuge / 2, (row.lower - shift - rounding) / size)));
  upper.push_back(or_infinite(std::max(-kHuge / 2, (row.upper - shift + rounding) / size)));
  starts.push_back(static_cast<int>(columns.size()));
  sizes.push_back(size);
}

}  // namespace drmax
