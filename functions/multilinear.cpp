// The multilinear extension of a set function f: the sum over S of f(S) prod_{i in S} p_i prod_{i not in S} (1 - p_i).
// A set is a number whose bit i stands for item i + 1.

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "functions/csv/sheet.h"
#include "functions/data_error.h"
#include "functions/data_function.h"

namespace drmax::functions {
namespace {

using Eigen::VectorXd;

constexpr int kMostItems = 24;
// A table may miss submodularity by this share of its largest value, as one with 15 digits does by rounding.
constexpr double kTableRounding = 1e-13;

// The probability of each set.
VectorXd probabilities(Point p) {
  VectorXd weights(Eigen::Index{1} << p.size());
  weights[0] = 1;
  Eigen::Index known = 1;
  for (const double chance : p) {
    weights.segment(known, known) = chance * weights.head(known);
    weights.head(known) *= 1 - chance;
    known *= 2;
  }
  return weights;
}

// Seen as a matrix, the table has the first half of the items in its rows and the second in its columns. Averaging over
// either half leaves a table of the other, whose gradient is that part of ours. So one pass over the table does nearly
// all of the work.
double extension(const double* table, Point p, std::span<double> gradient) {
  if (p.size() == 1) {
    gradient[0] = table[1] - table[0];
    return (1 - p[0]) * table[0] + p[0] * table[1];
  }
  const std::size_t half = p.size() / 2;
  const VectorXd row_weights = probabilities(p.first(half));
  const VectorXd column_weights = probabilities(p.subspan(half));
  const Eigen::Map<const Eigen::MatrixXd> matrix(table, row_weights.size(), column_weights.size());
  VectorXd first_table = VectorXd::Zero(matrix.rows());
  VectorXd second_table(matrix.cols());
  for (Eigen::Index j = 0; j < matrix.cols(); ++j) {
    second_table[j] = matrix.col(j).dot(row_weights);
    if (column_weights[j] != 0) first_table += column_weights[j] * matrix.col(j);
  }
  extension(first_table.data(), p.first(half), gradient.first(half));
  return extension(second_table.data(), p.subspan(half), gradient.subspan(half));
}

class Multilinear : public MultilinearFunction {
 public:
  explicit Multilinear(std::vector<double> table) : table_(std::move(table)) {}

 private:
  double value_and_gradient(Point p, std::span<double> gradient) const override {
    return extension(table_.data(), p, gradient);
  }

  std::vector<double> table_;
};

std::string set_name(std::size_t set) {
  std::string items;
  for (int i = 0; i < kMostItems; ++i) {
    if ((set >> i & 1U) != 0) items += (items.empty() ? "" : ", ") + std::to_string(i + 1);
  }
  return "{" + items + "}";
}

// From rows that hold a 0 or 1 for each item and then the value, in any order, to one column in the order of the sets.
Sheet in_set_order(const Sheet& sheet) {
  Sheet table{1, std::vector<double>(sheet.rows()), std::vector<int>(sheet.rows())};
  for (int k = 0; k < sheet.rows(); ++k) {
    const Point row = sheet.row(k);
    std::size_t set = 0;
    for (std::size_t i = 0; i + 1 < row.size(); ++i) {
      if (row[i] != 0 && row[i] != 1) {
        throw DataError("line {} has {} for item {}; write 0 or 1, and the value last", sheet.lines[k], row[i], i + 1);
      }
      set |= static_cast<std::size_t>(row[i]) << i;
    }
    if (table.lines[set] != 0) {
      throw DataError("lines {} and {} both give the set {}; list each set once", table.lines[set], sheet.lines[k],
                      set_name(set));
    }
    table.values[set] = row.back();
    table.lines[set] = sheet.lines[k];
  }
  return table;
}

// Checks that the item `a` gains no more beside the item `b` than without it; both are sets of one.
void check_pair(const Sheet& table, std::size_t a, std::size_t b, double tolerance) {
  const std::vector<double>& f = table.values;
  for (std::size_t s = 0; s < f.size(); s = ((s | a | b) + 1) & ~(a | b)) {
    const double early = f[s | a] - f[s];
    const double late = f[s | a | b] - f[s | b];
    if (late <= early + tolerance) continue;
    throw DataError(
        "the table is not submodular: adding {} to {} gains {} (lines {} and {}), but adding it to {} gains {} (lines "
        "{} and {}); correct the values, or save them with more digits",
        set_name(a), set_name(s), early, table.lines[s], table.lines[s | a], set_name(s | b), late, table.lines[s | b],
        table.lines[s | a | b]);
  }
}

void check_submodular(const Sheet& table) {
  const auto [lowest, highest] = std::ranges::minmax(table.values);
  const double tolerance = kTableRounding * std::max(-lowest, highest);
  for (std::size_t b = 1; b < table.values.size(); b *= 2) {
    for (std::size_t a = 1; a < b; a *= 2) check_pair(table, a, b, tolerance);
  }
}

}  // namespace

std::unique_ptr<DataFunction> read_multilinear(const DataFile& file, int arguments) {
  const int n = arguments;
  if (n > kMostItems) throw DataError("the call has {} items; the limit for a table is {}", n, kMostItems);
  Sheet table = read_sheet(
      file, {{1, n + 1},
             fmt::format("a table of {} items has only the values, or a 0 or 1 for each item and then the value", n),
             1 << n});
  if (table.rows() != 1 << n) {
    throw DataError(
        "it has {} rows of numbers, but the {} items of the call have {} subsets; give a row for each, the "
        "empty set too{}",
        table.rows(), n, 1 << n, table.advice);
  }
  if (table.columns == 1 && table.named_rows) {
    throw DataError(
        "its rows have names, which cannot tell the sets; give a column of 0 or 1 for each item before the "
        "value, or the values alone in binary order");
  }
  if (table.columns > 1) table = in_set_order(table);
  check_submodular(table);
  return std::make_unique<Multilinear>(std::move(table.values));
}

}  // namespace drmax::functions
