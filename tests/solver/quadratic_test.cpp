// The arguments that need a formula, dominance and the two semidefinite bounds, against enumeration.
#include <gtest/gtest.h>

#include <bit>

#include "solver/bounds/bounder.h"
#include "solver/expression/graph.h"
#include "solver/model/rows.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

struct Quadratic {
  Vector linear;
  QuadraticForm form;

  double operator()(Point x, std::span<double> gradient) const {
    std::copy(linear.begin(), linear.end(), gradient.begin());
    double value = dot(linear, x);
    for (const auto& [i, j, weight] : form.monomials) {
      value += weight * x[i] * x[j];
      gradient[i] += weight * x[j];
      gradient[j] += weight * x[i];
    }
    return value;
  }

  [[nodiscard]] Problem problem(std::vector<Row> rows) const {
    Problem problem = problem_of(*this, cube(static_cast<int>(linear.size()), 1), std::move(rows));
    auto formula = std::make_shared<Formula>();
    Graph& graph = formula->graph;
    const auto times = [&](NodeId a, int i) { return graph.apply(Op::kMultiply, {a, graph.variable(i)}); };
    std::vector<NodeId> summands(linear.size());
    for (int i = 0; i < linear.size(); ++i) summands[i] = times(graph.constant(linear[i]), i);
    for (const auto& [i, j, weight] : form.monomials) summands.push_back(times(times(graph.constant(weight), i), j));
    formula->root = graph.apply(Op::kSum, summands);
    problem.formula = formula;
    return problem;
  }
};

Quadratic random_multilinear(int size, Random& random) {
  Quadratic f{Vector(size), {}};
  for (int i = 0; i < size; ++i) {
    f.linear[i] = random.between(0, size / 2.0);
    for (int j = 0; j < i; ++j) f.form.monomials.push_back({j, i, -random.between(0, 2)});
  }
  return f;
}

Row total(int size, double lower, double upper) {
  Row row{.lower = lower, .upper = upper};
  for (int i = 0; i < size; ++i) row.entries.push_back({i, 1});
  return row;
}

// With no local search, a bound that is too low cannot hide behind a good point.
void expect_bound_on(const Problem& problem, double optimum) {
  const Result result = solve(problem, {.disable = "local"});
  EXPECT_EQ(result.status, Status::kOptimal) << result.reason;
  EXPECT_EQ(result.assumption, Assumption::kProved);
  EXPECT_GE(result.bound.value_or(kNaN), optimum - 1e-12);
}

TEST(Dominance, KeepsAnOptimumForAnyBudget) {
  for (int seed = 0; seed < 40; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double budget = 1 + random.below(8) / 4.0;
    Row row = total(4, seed % 3 == 0 ? budget : -kInfinity, budget);
    if (seed % 4 == 0) row.entries[0].value = seed % 8 == 0 ? -1 : 2;
    Quadratic f = random_multilinear(4, random);
    if (seed % 5 == 0) f.form.monomials.push_back({1, 1, -random.between(0, 2)});
    const Problem problem = f.problem({row});
    expect_bound_on(problem, best_on_grid(problem, 8));
  }
}

TEST(Dominance, CountsAnIntegerFromItsWholeValues) {
  Problem problem = Quadratic{{0, 2, 2}, {{{1, 2, -1}}}}.problem({total(3, -kInfinity, 2.5)});
  problem.variables[0] = {0.5, 1.5, true};
  expect_bound_on(problem, 2.5);
}

TEST(Dominance, KeepsAnOptimumWhereOneVariableCanFillTheRow) {
  for (int seed = 0; seed < 60; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const double budget = 0.75 + random.below(3) / 4.0;
    Quadratic f = random_multilinear(4, random);
    for (int i = 0; i < 4; ++i) f.form.monomials.push_back({i, i, -random.between(0, 1)});
    Problem problem = f.problem({total(4, seed % 2 == 0 ? budget : -kInfinity, budget)});
    if (seed % 3 == 0) problem.variables[0].lower = -1;
    expect_bound_on(problem, best_on_grid(problem, 8));
  }
}

// By Motzkin and Straus, the maximum is -1 over the size of the largest set that has no edge.
TEST(Dominance, FindsTheLargestStableSet) {
  for (int seed = 0; seed < 16; ++seed) {
    const int size = seed < 10 ? 9 : 14;  // without and with the doubly non-negative bound
    Random random(seed);
    Quadratic f{Vector(size), {}};
    std::vector<unsigned> edges;
    for (int i = 0; i < size; ++i) {
      f.form.monomials.push_back({i, i, -1});
      for (int j = 0; j < i; ++j) {
        if (!random.chance(0.4)) continue;
        f.form.monomials.push_back({j, i, -2});
        edges.push_back(1U << static_cast<unsigned>(i) | 1U << static_cast<unsigned>(j));
      }
    }
    int largest = 0;
    for (unsigned set = 0; set < 1U << static_cast<unsigned>(size); ++set) {
      const auto is_inside = [&](unsigned edge) { return (edge & set) == edge; };
      if (std::none_of(edges.begin(), edges.end(), is_inside)) largest = std::max(largest, std::popcount(set));
    }
    expect_bound_on(f.problem({total(size, 1, 1)}), -1.0 / largest);
  }
}

double bound_by(decltype(semidefinite_bounder) bounder, const Model& model, Node node, Solution best = {}) {
  const Plan options({.mipgap = 0});
  Limits limits;
  Incumbent incumbent(model, options, best);
  Visit visit{node, incumbent, [] {}};
  return bounder({model, options, limits})->bound(visit).bound;
}

TEST(Semidefinite, BoundsEveryCornerOfABox) {
  constexpr int kSize = 11;
  for (int seed = 0; seed < 10; ++seed) {
    Random random(seed);
    const Quadratic f = random_multilinear(kSize, random);
    Model model = model_of({{}, function_of(f), false, true, f.form}, kSize);
    model.parts.linear = f.linear;
    Node node{.box = model.box, .at_ends = std::vector<bool>(kSize, true)};
    for (double& lower : node.box.lower) lower = random.between(-2, 1);
    node.box.upper[seed] = node.box.lower[seed];
    const double bound = bound_by(semidefinite_bounder, model, node);
    const double best = best_on_grid(problem_of(f, node.box), 1);
    EXPECT_GE(bound, best);
    EXPECT_LE(bound, best + std::abs(best) / 2);
  }
}

TEST(Semidefinite, BoundsTheInsideOfABoxUnderARow) {
  constexpr int kSize = 6;
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    Quadratic f = random_multilinear(kSize, random);
    for (int i = 0; i < kSize; ++i) f.form.monomials.push_back({i, i, -random.between(0, 4)});
    Model model = model_of({{}, function_of(f), false, true, f.form}, kSize);
    model.parts.linear = f.linear;
    model.rows = {total(kSize, -kInfinity, 1.5)};
    Node node{.box = cube(kSize, 1), .duals = std::make_shared<Vector>(1, seed % 2 * random.between(-1, 2))};
    const double bound = bound_by(semidefinite_bounder, model, node);
    EXPECT_LT(bound, kInfinity);
    EXPECT_GE(bound, solve(problem_of(f, node.box, model.rows), {.nodelim = 1}).objective.value_or(kNaN));
  }
}

// Rows through a corner of the box, the last of which repeats the first.
std::vector<Row> rows_through(Point corner, int count, bool equalities, Random& random) {
  std::vector<Row> rows(count);
  for (Row& row : rows) {
    for (int i = 0; i < corner.size(); ++i) row.entries.push_back({i, random.below(4) - 1.0});
    row.upper = activity(row, corner).value();
    row.lower = equalities ? row.upper : row.upper - 1 - random.below(9);
  }
  if (count > 1) rows.back() = rows.front();
  return rows;
}

TEST(Semidefinite, InequalitiesMakeItExactAndKeepItTrueInChildren) {
  constexpr int kSize = 12;
  int exact = 0;
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Quadratic f = random_multilinear(kSize, random);
    for (auto& [i, j, value] : f.form.monomials) value += seed % 2;
    Model model = model_of({{}, function_of(f), false, true, f.form}, kSize);
    model.parts.linear = f.linear;
    Node node{.box = cube(kSize, 1), .at_ends = std::vector<bool>(kSize, seed % 4 < 2)};
    const Vector corner = random.point(node.box, std::vector<bool>(kSize, true));
    model.rows = rows_through(corner, seed % 3, /*equalities=*/node.at_ends[0] && seed % 5 == 0, random);
    for (int depth = 0; depth < 4; ++depth) {
      const double best = best_on_grid(problem_of(f, node.box, model.rows), 1);
      Solution incumbent{.x = corner, .value = best - 1e-3};
      const Plan options({.mipgap = 0});
      Limits limits;
      Incumbent keeper(model, options, incumbent);
      Visit visit{node, keeper, [] {}};
      const double bound = semidefinite_bounder({model, options, limits})->bound(visit).bound;
      EXPECT_GE(bound, best);
      exact += static_cast<int>(depth == 0 && bound < best + 1e-2);
      node.box.lower[depth] = node.box.upper[depth] = corner[depth];
    }
  }
  EXPECT_GE(exact, 8);
}

TEST(Semidefinite, WholeValuesAndSymmetryLoseNoCut) {
  constexpr int kSize = 12;
  for (int seed = 0; seed < 18; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Quadratic f{Vector(kSize), {}};
    for (int i = 0; i < kSize; ++i) {
      for (int j = 0; j < i; ++j) {
        const double weight = (random.below(4) - seed % 2) * std::array{1.0, 0.25, 0.3}[seed % 3];
        f.form.monomials.push_back({j, i, -2 * weight});
        f.linear[i] += weight;
        f.linear[j] += weight;
      }
    }
    const Problem problem = f.problem({});
    expect_bound_on(problem, best_on_grid(problem, 1));
  }
}

// The incumbent's value is just below the optimum, so that the bounder goes as far as it can.
TEST(DoublyNonnegative, BoundsEveryFeasibleCornerAndIsOftenTight) {
  constexpr int kSize = 13;
  int exact = 0;
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Quadratic f = random_multilinear(kSize, random);
    Model model = model_of({{}, function_of(f), false, true, f.form}, kSize);
    model.parts.linear = f.linear;
    model.box = {Vector(kSize, -2), Vector(kSize, 2)};
    Node node{.box = cube(kSize, 1), .at_ends = std::vector<bool>(kSize, true)};
    for (double& lower : node.box.lower) lower = -random.below(3);
    node.box.upper[seed % kSize] = node.box.lower[seed % kSize];
    Vector corner = node.box.lower;
    for (int i = 0; i < kSize; i += 2) corner[i] = node.box.upper[i];
    model.rows = rows_through(corner, seed % 4, seed % 3 == 0, random);
    const double best = best_on_grid(problem_of(f, node.box, model.rows), 1);
    const double bound = bound_by(doubly_nonnegative_bounder, model, node, {.x = corner, .value = best - 1e-5});
    EXPECT_GE(bound, best);
    exact += static_cast<int>(bound < best + 1e-2);
  }
  EXPECT_GE(exact, 8);
}

TEST(DoublyNonnegative, BoundsTheInsideOfAPolytopeAtAnyScale) {
  constexpr int kSize = 12;
  for (int seed = 0; seed < 24; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Quadratic f = random_multilinear(kSize, random);
    for (int i = 0; i < kSize; ++i) f.form.monomials.push_back({i, i, -random.between(0, 2)});
    Model model = model_of({{}, function_of(f), false, true, f.form}, kSize);
    model.parts.linear = f.linear;
    const double width = std::pow(10, 1 - seed % 5);
    Node node{.box = cube(kSize, width)};
    model.box = node.box;
    for (double& upper : node.box.upper) upper *= random.between(0.2, 1);
    model.rows = {total(kSize, seed % 2 == 0 ? width : -kInfinity, width)};
    const Result local = solve(problem_of(f, node.box, model.rows), {.nodelim = 1});
    const double value = local.objective.value_or(kNaN);
    const double bound = bound_by(doubly_nonnegative_bounder, model, node, {.x = local.x, .value = value - 1e-7});
    EXPECT_GE(bound, value - 1e-9);
    EXPECT_LE(bound, value + std::abs(value) / 5);
  }
}

}  // namespace
}  // namespace drmax::test
