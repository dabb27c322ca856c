#include "solver/local/scaled_rows.h"

namespace drmax {
namespace {

constexpr double kPrecision = 1e-11;  // of Ipopt, as a share of a row's size

}  // namespace

ScaledCurvedRows::ScaledCurvedRows(std::span<const CurvedRow> rows, const Box& box, Point inside, Vector unit)
    : rows_(rows), box_(box), unit_(std::move(unit)) {
  for (int k = 0; k < rows.size(); ++k) {
    if (k > 0 && rows[k - 1].number == rows[k].number) continue;
    const bool has_two_sides = k + 1 < rows.size() && rows[k + 1].number == rows[k].number;
    double size = 0;
    bool moves = false;
    for (const auto& [i, slope] : slopes_of(rows[k], inside)) {
      moves = moves || !box.fixed(i);
      if (std::isfinite(slope)) size = std::max(size, std::abs(slope));
    }
    if (moves)
      live_.push_back(
          {k, size > 0 ? size : 1, has_two_sides ? -rows[k + 1].linear.lower - rows[k].linear.lower : kInfinity});
  }
}

std::vector<Entry> ScaledCurvedRows::slopes_of(const CurvedRow& row, Point x) const {
  std::vector<Entry> slopes = row.linear.entries;
  Vector gradient(row.support().size());
  row.evaluate(select(x, row.support()), gradient);
  for (int k = 0; k < gradient.size(); ++k) slopes.push_back({row.support()[k], gradient[k]});
  for (auto& [i, slope] : slopes) slope = box_.fixed(i) ? 0 : slope * unit_[i];
  return slopes;
}

int ScaledCurvedRows::entries() const {
  std::size_t count = 0;
  for (const Live& live : live_) count += rows_[live.index].linear.entries.size() + rows_[live.index].support().size();
  return static_cast<int>(count);
}

// A row of large numbers is kept from its side by what Ipopt may miss it by.
void ScaledCurvedRows::write_sides(double* lower, double* upper) const {
  for (const auto& [index, size, room] : live_) {
    const double margin = std::max(0.0, std::min(kPrecision * size - rows_[index].tolerance / 10, room / 2));
    *lower++ = margin / size;
    *upper++ = (room - margin) / size;
  }
}

void ScaledCurvedRows::write_places(int first_row, int* rows, int* columns) const {
  for (int k = 0; k < size(); ++k) {
    const CurvedRow& row = rows_[live_[k].index];
    for (const Entry& entry : row.linear.entries) *columns++ = entry.column;
    columns = std::ranges::copy(row.support(), columns).out;
    rows = std::fill_n(rows, row.linear.entries.size() + row.support().size(), first_row + k);
  }
}

bool ScaledCurvedRows::write_values(Point x, double* values) const {
  for (int k = 0; k < size(); ++k) values[k] = rows_[live_[k].index].surplus(x).value() / live_[k].size;
  return all_finite(Point(values, size()));
}

bool ScaledCurvedRows::write_slopes(Point x, double* slopes) const {
  for (const Live& live : live_) {
    for (const Entry& entry : slopes_of(rows_[live.index], x)) {
      if (!std::isfinite(entry.value)) return false;
      *slopes++ = entry.value / live.size;
    }
  }
  return true;
}

Vector ScaledCurvedRows::weights(const double* multipliers) const {
  Vector weights(rows_.size());
  for (int k = 0; k < size(); ++k) weights[live_[k].index] = multipliers[k] / live_[k].size;
  return weights;
}

}  // namespace drmax
