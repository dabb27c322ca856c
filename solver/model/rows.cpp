#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr int kMostPasses = 8;              // not counting those that make a bound finite,
constexpr double kMostWork = 2e7;           // until so many entries have been visited
constexpr double kWorthAnotherPass = 0.05;  // of a variable's width

// The least value of sign * row over the box: a finite sum, and a count of summands that are minus infinity.
struct Least {
  Sum finite;
  int unbounded = 0;
};

double least_end(double coefficient, const Box& box, int i) { return coefficient > 0 ? box.lower[i] : box.upper[i]; }

double least_summand(double coefficient, const Box& box, int i) { return coefficient * least_end(coefficient, box, i); }

Least least_activity(const Row& row, double sign, const Box& box) {
  Least least;
  for (const auto& [i, value] : row.entries) {
    const double summand = least_summand(sign * value, box, i);
    if (std::isfinite(summand)) {
      least.finite += summand;
    } else {
      ++least.unbounded;
    }
  }
  return least;
}

// Was the least activity computed with no rounding at all?
bool is_exact(const Row& row, double sign, const Box& box) {
  double sum = 0;
  for (const auto& [i, value] : row.entries) {
    const double summand = least_summand(sign * value, box, i);
    const double next = sum + summand;
    if (std::fma(sign * value, least_end(sign * value, box, i), -summand) != 0) return false;
    if (next - sum != summand || next - summand != sum) return false;
    sum = next;
  }
  return true;
}

// Applies sign * row <= side. False if it cannot hold. Sets `again` if the box shrank much.
bool propagate_side(const Row& row, double sign, double side, Box& box, bool& again) {
  if (side == kInfinity) return true;
  const Least least = least_activity(row, sign, box);
  const double slack = side - least.finite.value() + kRounding * (least.finite.magnitude() + std::abs(side));
  if (least.unbounded == 0 && slack < 0) return false;
  if (least.unbounded > 1) return true;
  // Then no sliver is left for rounding, in which an objective with a singular bound could not be bounded.
  const bool is_full = least.unbounded == 0 && least.finite.value() == side && is_exact(row, sign, box);
  for (const auto& [i, value] : row.entries) {
    const double coefficient = sign * value;
    const double own = least_summand(coefficient, box, i);
    if (least.unbounded == 1 && std::isfinite(own)) continue;
    // Nor does a row of one variable leave any: no number lies between its limit and the nearest one.
    const double room = row.entries.size() == 1 ? side : slack + (std::isfinite(own) ? own : 0);
    const double limit = is_full ? least_end(coefficient, box, i) : room / coefficient;
    double& end = coefficient > 0 ? box.upper[i] : box.lower[i];
    const double gain = coefficient > 0 ? end - limit : limit - end;
    if (!(gain > 0)) continue;
    again = again || gain >= kWorthAnotherPass * box.width(i);
    end = box.clamp(i, limit);
  }
  return true;
}

}  // namespace

std::vector<int> linear_rows_of(const Problem& problem) {
  std::vector<bool> curved(problem.rows.size());
  for (const RowFunction& part : problem.row_functions) curved[part.row] = true;
  std::vector<int> numbers;
  for (int k = 0; k < problem.rows.size(); ++k) {
    if (!curved[k] && has_sides(problem.rows[k])) numbers.push_back(k);
  }
  return numbers;
}

Row tidied(Row row) {
  std::stable_sort(row.entries.begin(), row.entries.end(), [](Entry a, Entry b) { return a.column < b.column; });
  std::vector<Entry> merged;
  for (const Entry& entry : row.entries) {
    if (merged.empty() || merged.back().column != entry.column) merged.push_back({entry.column, 0});
    merged.back().value += entry.value;
  }
  std::erase_if(merged, [](Entry entry) { return entry.value == 0; });
  row.entries = std::move(merged);
  return row;
}

Sum activity(const Row& row, Point x) {
  Sum sum;
  for (const auto& [i, value] : row.entries) sum += value * x[i];
  return sum;
}

double violation(const Row& row, Point x) {
  const Sum sum = activity(row, x);
  if (!std::isfinite(sum.value())) return kInfinity;
  const double rounding = kLastBits * sum.magnitude();
  return std::max({0.0, sum.value() - row.upper - rounding, row.lower - sum.value() - rounding});
}

bool round_inward(Box& box, const std::vector<bool>& integer) {
  bool any = true;
  for (int i = 0; i < box.size(); ++i) {
    if (integer[i]) {
      box.lower[i] = std::ceil(box.lower[i] - whole_within(box.lower[i])) + 0.0;  // adding 0 turns -0 into 0
      box.upper[i] = std::floor(box.upper[i] + whole_within(box.upper[i]));
    }
    any = any && box.lower[i] <= box.upper[i];
  }
  return any;
}

// A chain of rows may run either way, and passes on a finite bound by one link at a time.
bool propagate(Box& box, const std::vector<Row>& rows, const std::vector<bool>& integer) {
  const auto is_infinite = [](double end) { return std::isinf(end); };
  const auto infinite_ends = [&] {
    return std::ranges::count_if(box.lower, is_infinite) + std::ranges::count_if(box.upper, is_infinite);
  };
  auto infinite = infinite_ends();
  double work = 0;
  bool again = true;
  for (int pass = 0, idle = 0; again && idle < kMostPasses; ++pass) {
    if (!round_inward(box, integer)) return false;
    again = false;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Row& row = rows[pass % 2 == 0 ? k : rows.size() - 1 - k];
      if (!propagate_side(row, 1, row.upper, box, again)) return false;
      if (!propagate_side(row, -1, -row.lower, box, again)) return false;
      work += static_cast<double>(row.entries.size());
    }
    const auto infinite_before = std::exchange(infinite, infinite == 0 ? 0 : infinite_ends());
    if (infinite == infinite_before || work > kMostWork) ++idle;
  }
  return round_inward(box, integer);
}

}  // namespace drmax
