#include "solver/lp/dual_bound.h"

namespace drmax {
namespace {

constexpr double kCancelled = 1e-12;  // of the numbers that make up a reduced cost

double side(const Row& row, double dual) { return dual > 0 ? row.upper : row.lower; }

double best_end(const Box& box, int j, double reduced) { return reduced > 0 ? box.upper[j] : box.lower[j]; }

class Pricing {
 public:
  Pricing(const Columns& columns, const RowList& rows, Vector& duals)
      : columns_(columns), rows_(rows), duals_(duals), reduced_(columns.cost.begin(), columns.cost.end()) {
    for (int k = 0; k < rows.size(); ++k) {
      if (!std::isfinite(duals[k]) || !std::isfinite(side(*rows[k], duals[k]))) duals[k] = 0;
      charge(k, duals[k]);
    }
  }

  [[nodiscard]] double reduced(int j) const {
    const bool cancelled = columns_.wide[j] && std::abs(reduced_[j].value()) <= kCancelled * reduced_[j].magnitude();
    return cancelled ? 0 : reduced_[j].value();
  }

  [[nodiscard]] double magnitude(int j) const { return reduced_[j].magnitude(); }

  void cancel_on_unbounded_columns() {
    for (int j = 0; j < columns_.size(); ++j) {
      if (reduced(j) == 0 || std::isfinite(best_end(columns_.box, j, reduced(j)))) continue;
      if (ending_in_.empty()) ending_in_ = rows_by_last_column();
      double charged = 0;
      for (const int k : ending_in_[j]) charged += duals_[k] * rows_[k]->entries.back().value;
      if (charged == 0) {
        charge_to_one_row(j);
        continue;
      }
      const double growth = std::max(-1.0, reduced(j) / charged);
      for (const int k : ending_in_[j]) {
        charge(k, growth * duals_[k]);
        duals_[k] += growth * duals_[k];
      }
    }
  }

 private:
  // No row that ends in column j has a dual. The one with the lowest side gets all of it.
  void charge_to_one_row(int j) {
    int best = -1;
    double lowest = kInfinity;
    for (const int k : ending_in_[j]) {
      const double dual = reduced(j) / rows_[k]->entries.back().value;
      const double price = dual * side(*rows_[k], dual);
      if (std::isfinite(price) && price < lowest) std::tie(lowest, best) = std::pair(price, k);
    }
    if (best < 0) return;
    duals_[best] = reduced(j) / rows_[best]->entries.back().value;
    charge(best, duals_[best]);
  }

  void charge(int k, double dual) {
    if (dual == 0) return;
    for (const auto& [j, value] : rows_[k]->entries) reduced_[j] -= dual * value;
  }

  [[nodiscard]] std::vector<std::vector<int>> rows_by_last_column() const {
    std::vector<std::vector<int>> lists(columns_.size());
    for (int k = 0; k < rows_.size(); ++k) {
      if (!rows_[k]->entries.empty()) lists[rows_[k]->entries.back().column].push_back(k);
    }
    return lists;
  }

  const Columns& columns_;
  const RowList& rows_;
  Vector& duals_;
  std::vector<Sum> reduced_;
  std::vector<std::vector<int>> ending_in_;  // made when first needed
};

}  // namespace

RowList list_of(const std::vector<Row>& rows) {
  RowList list;
  list.reserve(rows.size());
  for (const Row& row : rows) list.push_back(&row);
  return list;
}

DualBound dual_bound(const Columns& columns, const RowList& rows, Vector duals) {
  duals.resize(rows.size());
  Pricing pricing(columns, rows, duals);
  pricing.cancel_on_unbounded_columns();
  Sum bound;
  for (int k = 0; k < rows.size(); ++k) {
    if (duals[k] != 0) bound += duals[k] * side(*rows[k], duals[k]);
  }
  Vector reduced(columns.size());
  for (int j = 0; j < columns.size(); ++j) {
    reduced[j] = pricing.reduced(j);
    if (pricing.magnitude(j) == 0 || (reduced[j] == 0 && columns.wide[j])) continue;
    const double end = best_end(columns.box, j, reduced[j]);
    const bool sign_is_sure = std::abs(reduced[j]) > kRounding * pricing.magnitude(j);
    bound += reduced[j] * end;
    bound.involve(pricing.magnitude(j) * (sign_is_sure ? end : columns.box.magnitude(j)));
  }
  return {bound.above(), std::move(duals), std::move(reduced)};
}

DualBound price_rows(Columns columns, const RowList& rows, Vector duals) {
  const Box box = columns.box;
  for (int j = 0; j < columns.size(); ++j) {
    if (!columns.wide[j]) columns.box.lower[j] = columns.box.upper[j] = 0;
  }
  DualBound priced = dual_bound(columns, rows, std::move(duals));
  Sum value(priced.value);
  for (int k = 0; k < rows.size(); ++k) {
    for (const auto& [j, coefficient] : rows[k]->entries) {
      if (!columns.wide[j]) value.involve(priced.duals[k] * coefficient * box.magnitude(j));
    }
  }
  priced.value = value.above();
  return priced;
}

}  // namespace drmax
