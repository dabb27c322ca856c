#include "solver/lp/dual_bound.h"

#include "solver/base/compensated_sum.h"
#include "solver/lp/refinement.h"

namespace drmax {
namespace {

constexpr double kCancelled = 1e-12;  // of the numbers that make up a reduced cost

double side(const Row& row, double dual) { return dual > 0 ? row.upper : row.lower; }

double best_end(const Box& box, int j, double reduced) { return reduced > 0 ? box.upper[j] : box.lower[j]; }

// The reduced costs under given duals. Those of wide columns are computed without cancellation.
class Prices {
 public:
  // A dual whose side is infinite becomes 0.
  Prices(const Columns& columns, const RowList& rows, Vector& duals)
      : columns_(columns), reduced_(columns.cost.begin(), columns.cost.end()) {
    for (int k = 0; k < rows.size(); ++k) {
      if (!std::isfinite(duals[k]) || !std::isfinite(side(*rows[k], duals[k]))) duals[k] = 0;
      charge(*rows[k], duals[k]);
    }
  }

  void charge(const Row& row, double dual) {
    if (dual == 0) return;
    for (const auto& [j, value] : row.entries)
      is_precise(j) ? reduced_[j].add_product(-dual, value) : reduced_[j].add(-dual * value);
  }

  [[nodiscard]] double operator[](int j) const { return reduced_[j].value(); }
  [[nodiscard]] double error(int j) const {
    return reduced_[j].error() + (is_precise(j) ? 0 : kRounding * reduced_[j].magnitude());
  }
  [[nodiscard]] bool has_cancelled(int j) const { return std::abs((*this)[j]) <= kCancelled * reduced_[j].magnitude(); }
  [[nodiscard]] bool leaves_unbounded(int j) const {
    return !has_cancelled(j) && std::isinf(best_end(columns_.box, j, (*this)[j]));
  }

 private:
  [[nodiscard]] bool is_precise(int j) const { return columns_.wide[j] || !columns_.box.bounded(j); }

  const Columns& columns_;
  std::vector<CompensatedSum> reduced_;
};

// Changes the duals of the rows that end in an unbounded column, so as to cancel its reduced cost. If they all pull one
// way they are scaled, which keeps their signs. If none has a dual, the row with the lowest side gets one.
void cancel_on(int j, const std::vector<int>& ending, const RowList& rows, Prices& prices, Vector& duals) {
  const auto change = [&](int k, double by) {
    prices.charge(*rows[k], by);
    duals[k] += by;
  };
  Sum charged;
  for (const int k : ending) charged += duals[k] * rows[k]->entries.back().value;
  if (std::abs(charged.value()) < charged.magnitude()) return;
  if (charged.magnitude() > 0) {
    const double growth = std::max(-1.0, prices[j] / charged.value());
    for (const int k : ending) change(k, growth * duals[k]);
    return;
  }
  const auto dual_for = [&](int k) { return prices[j] / rows[k]->entries.back().value; };
  const auto price = [&](int k) { return std::fmin(dual_for(k) * side(*rows[k], dual_for(k)), kInfinity); };
  const auto best = std::ranges::min_element(ending, {}, price);
  if (best != ending.end() && std::isfinite(price(*best))) change(*best, dual_for(*best));
}

// A guess at better duals, on which the bound's truth does not depend. Returns whether it has tried anything.
bool repair(const Columns& columns, const RowList& rows, Prices& prices, Vector& duals) {
  std::vector<std::vector<int>> ending_in;
  for (int j = 0; j < columns.size(); ++j) {
    if (!prices.leaves_unbounded(j)) continue;
    if (ending_in.empty()) {
      ending_in.resize(columns.size());
      for (int k = 0; k < rows.size(); ++k) {
        if (!rows[k]->entries.empty()) ending_in[rows[k]->entries.back().column].push_back(k);
      }
    }
    cancel_on(j, ending_in[j], rows, prices, duals);
  }
  return !ending_in.empty();
}

// The columns whose reduced cost must be exactly 0. Later columns help to define earlier ones, and so come first.
std::vector<int> basic_columns(const Columns& columns, const Prices& prices) {
  std::vector<int> basic;
  for (int j = columns.size() - 1; j >= 0; --j) {
    if (columns.is_open(j) && (prices.has_cancelled(j) || prices.leaves_unbounded(j))) basic.push_back(j);
  }
  return basic;
}

// That they are 0, as equations in the duals that may move a little either way.
std::vector<Equation> equations_of(std::span<const int> basic, const Columns& columns, const RowList& rows,
                                   const Prices& prices, Point duals) {
  std::vector<Equation> equations;
  std::vector<int> place(basic.empty() ? 0 : columns.size(), -1);
  for (const int j : basic) {
    place[j] = static_cast<int>(equations.size());
    equations.push_back({{}, columns.cost[j], prices[j]});
  }
  for (int k = 0; k < rows.size() && !basic.empty(); ++k) {
    if (duals[k] == 0 && rows[k]->lower != rows[k]->upper) continue;
    for (const auto& [j, value] : rows[k]->entries) {
      if (place[j] >= 0 && value != 0) equations[place[j]].entries.push_back({k, value});
    }
  }
  return equations;
}

// The bound for the duals plus the refinement's steps.
DualBound evaluate(const Columns& columns, const RowList& rows, const Prices& prices, Vector duals,
                   std::span<const int> basic, const Refinement& refinement) {
  Vector reduced(columns.size());
  Vector errors(columns.size());
  for (int j = 0; j < columns.size(); ++j) std::tie(reduced[j], errors[j]) = std::pair(prices[j], prices.error(j));
  Sum bound;
  for (int k = 0; k < rows.size(); ++k) {
    if (duals[k] == 0) continue;
    bound += duals[k] * side(*rows[k], duals[k]);
    if (refinement.steps[k] == 0) continue;
    bound += std::max(0.0, 2 * refinement.steps[k] * side(*rows[k], duals[k]));
    for (const auto& [j, value] : rows[k]->entries) {
      reduced[j] -= refinement.steps[k] * value;
      errors[j] += std::abs(refinement.steps[k] * value);
    }
  }
  for (int e = 0; e < basic.size(); ++e) {
    reduced[basic[e]] = refinement.left[e];
    errors[basic[e]] = std::abs(refinement.left[e]) / 100;
  }
  for (int j = 0; j < columns.size(); ++j) {
    const auto most = [&](double rate) { return rate == 0 ? 0 : rate * best_end(columns.box, j, rate); };
    if (!std::isfinite(reduced[j] + errors[j])) bound += kInfinity;
    bound += std::max(most(reduced[j] - errors[j]), most(reduced[j] + errors[j]));
    // What is known of a rate decides how far it lets a variable move.
    if (columns.wide[j]) reduced[j] -= std::clamp(reduced[j], -errors[j], errors[j]);
  }
  return {bound.above(), std::move(duals), std::move(reduced)};
}

}  // namespace

RowList list_of(const std::vector<Row>& rows) {
  RowList list;
  list.reserve(rows.size());
  for (const Row& row : rows) list.push_back(&row);
  return list;
}

DualBound dual_bound(const Columns& columns, const RowList& rows, Vector duals) {
  duals.resize(rows.size());
  for (int round = 0; round <= kMostRefinements; ++round) {
    Prices prices(columns, rows, duals);
    if (round == 0 && repair(columns, rows, prices, duals)) continue;
    const std::vector<int> basic = basic_columns(columns, prices);
    const std::optional<Refinement> refinement = refine(equations_of(basic, columns, rows, prices, duals), duals);
    if (!refinement) break;
    if (!refinement->take_large_steps(duals))
      return evaluate(columns, rows, prices, std::move(duals), basic, *refinement);
  }
  return {kInfinity, Vector(rows.size()), columns.cost};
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

// With no cost, a negative bound says that 0 < 0 at every feasible point.
bool proves_infeasible(Columns columns, const RowList& rows, Vector ray) {
  columns.cost.assign(columns.size(), 0);
  return dual_bound(columns, rows, std::move(ray)).value < 0;
}

}  // namespace drmax
