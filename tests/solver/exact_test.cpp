// The bound from duals and the test of a ray, against rational arithmetic.
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <bit>

#include "solver/lp/knapsack.h"
#include "solver/lp/lp.h"
#include "solver/lp/ray.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

constexpr int kPrograms = 1500;

// Small programs that are degenerate on purpose: with free columns, and with rows and columns that repeat others.
struct Awkward {
  Columns columns;
  std::vector<Row> rows;

  explicit Awkward(Random& random) {
    const auto one_of = [&](std::initializer_list<double> list) {
      return list.begin()[random.below(std::ssize(list))];
    };
    const auto number = [&] {
      return random.chance(0.2) ? random.between(-2, 2) : one_of({0, 0, 1, 1, -1, -1, 2, -0.5, 3});
    };
    const int n = 2 + random.below(3);
    std::vector<Vector> matrix(2 + random.below(3), Vector(n));
    for (int j = 0; j < n; ++j) {
      const double copy = j > 0 && random.chance(0.3) ? one_of({1, -1, -1, 2}) : 0;
      for (Vector& row : matrix) row[j] = copy != 0 ? copy * row[j - 1] : number();
      const double cost =
          copy != 0 ? copy * columns.cost[j - 1] + one_of({0, 0, 1e-6, -1e-6, -1}) : number() * one_of({1, 1, 1e4});
      const bool wide = random.chance(0.7);
      columns.add(wide ? one_of({-kInfinity, 0, 0, -1e9}) : -1, wide ? one_of({kInfinity, kInfinity, 1e12, 2}) : 2,
                  cost, wide);
    }
    for (int k = 0; k < matrix.size(); ++k) {
      const double copy = k > 0 && random.chance(0.3) ? one_of({1, -1, 4}) : 0;
      const double level = random.chance(0.5) ? 0 : number();
      Row& row =
          rows.emplace_back(Row{{}, level - one_of({0, 0, 1, kInfinity}), level + one_of({0, 0, 0, 1, kInfinity})});
      for (int j = 0; j < n; ++j) {
        if (copy != 0) matrix[k][j] = copy * matrix[k - 1][j];
        if (matrix[k][j] != 0) row.entries.push_back({j, matrix[k][j]});
      }
    }
  }

  [[nodiscard]] Awkward cone() const {
    Awkward cone = *this;
    const auto zero = [](double& side) { side = std::isfinite(side) ? 0 : side; };
    std::ranges::for_each(cone.columns.box.lower, zero);
    std::ranges::for_each(cone.columns.box.upper, zero);
    for (Row& row : cone.rows) zero(row.lower), zero(row.upper);
    return cone;
  }
};

// The numbers are the coefficients of the columns, that of the objective's value, and the side that they stay below.
struct Inequality {
  std::vector<mpq_class> numbers;
  unsigned sources = 0;
};

std::vector<Inequality> inequalities_of(const Awkward& program) {
  const int n = program.columns.size();
  std::vector<Inequality> all;
  const auto add = [&](const std::vector<Entry>& entries, double sign, double side) {
    if (std::isinf(side)) return;
    all.push_back({std::vector<mpq_class>(n + 2), 1U << all.size()});
    for (const auto& [j, value] : entries) all.back().numbers[j] = sign * value;
    all.back().numbers.back() = sign * side;
  };
  std::vector<Row> rows = program.rows;
  Row objective{{{n, -1}}, 0};
  for (int j = 0; j < n; ++j) {
    rows.push_back({{{j, 1}}, program.columns.box.lower[j], program.columns.box.upper[j]});
    objective.entries.push_back({j, program.columns.cost[j]});
  }
  rows.push_back(objective);
  for (const Row& row : rows) add(row.entries, 1, row.upper), add(row.entries, -1, row.lower);
  return all;
}

struct Exact {
  bool feasible = true;
  std::optional<mpq_class> optimum;  // empty if there is no bound

  [[nodiscard]] bool is_at_most(double bound) const {
    return !feasible || bound == kInfinity || (optimum && std::isfinite(bound) && *optimum <= bound);
  }
};

// By the elimination of Fourier and Motzkin. After j steps, a sum of more than j + 1 inequalities is redundant.
Exact solved_exactly(const Awkward& program) {
  const int n = program.columns.size();
  std::vector<Inequality> all = inequalities_of(program);
  for (int j = 0; j < n; ++j) {
    std::vector<Inequality> next;
    for (const Inequality& a : all) {
      if (a.numbers[j] == 0) next.push_back(a);
      if (a.numbers[j] <= 0) continue;
      for (const Inequality& b : all) {
        if (b.numbers[j] >= 0 || std::popcount(a.sources | b.sources) > j + 2) continue;
        Inequality& sum = next.emplace_back(Inequality{a.numbers, a.sources | b.sources});
        for (int k = j; k < n + 2; ++k) sum.numbers[k] -= b.numbers[k] * a.numbers[j] / b.numbers[j];
      }
    }
    all = std::move(next);
  }
  Exact exact;
  for (const auto& [numbers, sources] : all) {
    if (numbers[n] == 0 && numbers.back() < 0) exact.feasible = false;
    if (numbers[n] > 0 && (!exact.optimum || numbers.back() / numbers[n] < *exact.optimum))
      exact.optimum = numbers.back() / numbers[n];
  }
  return exact;
}

// `good`, spoilt in one of the ways that a simplex method can: slightly, wholly, or by huge parts that cancel.
Vector spoilt(Vector good, Random& random) {
  const int kind = random.below(4);
  const double huge = std::ldexp(1, random.below(70));
  const int first = random.below(static_cast<int>(good.size()) - 1);
  for (double& value : good) {
    if (kind == 0) value *= 1 + random.between(-1, 1) * std::pow(10, -random.below(16));
    if (kind == 1) value = random.below(5) - 2;
    if (kind == 2) value = random.between(-1, 1) * huge;
  }
  if (kind == 3 || random.chance(0.3)) {
    good[first] += huge;
    good[first + 1] += huge * std::array{1.0, -1.0, -0.25}[random.below(3)];
  }
  return good;
}

TEST(Exact, NoDualsGiveABoundBelowTheOptimumAndTheBestComeClose) {
  const Limits limits;
  Lp lp(limits);
  int bounded = 0;
  int tight = 0;
  for (int seed = 0; seed < kPrograms && !HasFailure(); ++seed) {
    Random random(seed);
    const Awkward program(random);
    const RowList rows = list_of(program.rows);
    const Exact exact = solved_exactly(program);
    lp.load(program.columns, rows);
    const DualBound best = lp.solve().bound;
    EXPECT_TRUE(exact.is_at_most(best.value)) << seed;
    EXPECT_TRUE(exact.is_at_most(dual_bound(program.columns, rows, knapsack_duals(program.columns, rows)).value))
        << seed;
    if (!exact.feasible) continue;
    for (int k = 0; k < 40; ++k) {
      const Vector duals = spoilt(best.duals, random);
      EXPECT_TRUE(exact.is_at_most(dual_bound(program.columns, rows, duals).value))
          << seed << testing::PrintToString(duals);
    }
    bounded += exact.optimum ? 1 : 0;
    tight +=
        exact.optimum && best.value <= exact.optimum->get_d() + 1e-6 * (1 + std::abs(exact.optimum->get_d())) ? 1 : 0;
  }
  EXPECT_GT(bounded, kPrograms / 3);
  EXPECT_GT(tight, 0.95 * bounded);
}

TEST(Exact, NoGuessGivesARayWhereThereIsNoneAndMostRaysAreFound) {
  int rays = 0;
  int found = 0;
  for (int seed = 0; seed < kPrograms && !HasFailure(); ++seed) {
    Random random(seed);
    const Awkward program(random);
    const RowList rows = list_of(program.rows);
    const bool has_ray = !solved_exactly(program.cone()).optimum;
    const bool finds = !find_ray(program.columns, rows, Limits()).empty();
    rays += has_ray ? 1 : 0;
    found += finds ? 1 : 0;
    EXPECT_TRUE(has_ray || !finds) << seed;
    for (int k = 0; k < 40 && !has_ray; ++k) {
      const Vector guess = spoilt(Vector(program.columns.size(), 1), random);
      EXPECT_TRUE(ray_near(program.columns, rows, guess).empty()) << seed << testing::PrintToString(guess);
    }
  }
  EXPECT_GT(rays, kPrograms / 30);
  EXPECT_GT(found, 0.9 * rays);
}

TEST(Exact, ARiseThatOnlyARowsRoundingAllowsIsNoRay) {
  const Columns columns{cube(3, kInfinity), {0, 0, 1}, {true, true, true}};
  const std::vector<Row> rows{{{{0, 1}, {1, -1}}, 0}, {.entries = {{0, 1e15}, {1, -1e15}, {2, 1}}, .upper = 0}};
  EXPECT_TRUE(ray_near(columns, list_of(rows), {1, 1, 1}).empty());
}

TEST(Knapsack, ItsDualIsOptimalForOneRow) {
  const Limits limits;
  Lp lp(limits);
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Columns columns{random.box(cube(6, kSide)), {}, std::vector<bool>(6)};
    for (int j = 0; j < 6; ++j) columns.cost.push_back(random.between(-1, 2));
    const Row row = random_row(random.point(columns.box), random);
    lp.load(columns, {&row});
    EXPECT_NEAR(dual_bound(columns, {&row}, knapsack_duals(columns, {&row})).value, lp.solve().bound.value, 1e-9);
  }
}

}  // namespace
}  // namespace drmax::test
