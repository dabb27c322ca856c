// What comes before the tree: the first point, the first bound, and bounds for far variables.
#include <gtest/gtest.h>

#include "solver/base/limits.h"
#include "solver/bounds/first_bound.h"
#include "solver/lp/lp.h"
#include "solver/prepare/separable_bound.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

Model model_with_rows(int seed, Random& random) {
  const int size = 2 + seed % 4;
  const Traits traits{.concave = seed % 3 == 0, .rough = seed % 2 == 0};
  Model model =
      model_of({{}, function_of(random_objective(size, traits, random)), traits.concave, seed % 6 != 0}, size);
  for (int i = 0; i < size; ++i) model.integer[i] = random.chance(0.3);
  const Vector inside = random.point(model.box, model.integer);
  for (int k = random.below(3); k > 0; --k) model.rows.push_back(random_row(inside, random));
  model.start = inside;
  return model;
}

TEST(FirstBound, IsAboveEveryFeasiblePoint) {
  int finite = 0;
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Model model = model_with_rows(seed, random);
    if (random.chance(0.5)) model.box = random.box(model.box, model.integer);
    const double bound = first_bound(model);
    finite += std::isfinite(bound) ? 1 : 0;
    for (int k = 0; k < 100; ++k) {
      const Vector x = random.point(model.box, model.integer);
      EXPECT_TRUE(!model.meets_rows_exactly(x) || model.function->value(x) <= bound) << seed;
    }
  }
  EXPECT_GT(finite, 280);
}

TEST(FirstBound, IgnoresTheSlopeOfAGuard) {
  const auto entropy = function_of([](Point x, std::span<double> gradient) {
    gradient[0] = x[0] > 0 ? -std::log(x[0]) - 1 : 0;
    return x[0] > 0 ? -x[0] * std::log(x[0]) : 0;
  });
  EXPECT_GE(first_bound(model_of({{}, entropy, false, true}, 1)), std::exp(-1));
}

// The random term is stretched over a far box, and each variable gets a square and a term of its own beside it.
TEST(SeparableBound, KeepsEveryPointAboveTheLevelWithAnyDuals) {
  constexpr double kStretch = 1e6;
  int shrunk = 0;
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    Model model = model_with_rows(seed, random);
    const int size = model.size();
    model.box = cube(size, kSide * kStretch);
    model.parts.terms[0].function = function_of([size, f = model.function](Point x, std::span<double> gradient) {
      Vector y(size);
      for (int i = 0; i < size; ++i) y[i] = x[i] / kStretch;
      return kStretch * f->evaluate(y, gradient);
    });
    model.parts.moduli.assign(size, seed % 2);
    for (int i = 0; i < size; ++i) {
      const double centre = random.between(-2, 5);
      const auto square = function_of([=](Point x, std::span<double> gradient) {
        gradient[0] = -2 * (x[0] - centre);
        return -(x[0] - centre) * (x[0] - centre);
      });
      model.parts.terms.push_back({{i}, square, true, true, {}, true});
      model.parts.linear[i] = random.between(-1, 1);
    }
    const auto value = [&](Point x) {
      double sum = dot(model.parts.linear, x);
      for (const Term& term : model.parts.terms) sum += term.function->value(select(x, term.support));
      return sum;
    };
    const Solution best{model.start, value(model.start), 1, {random.between(-2, 2), random.between(-2, 2)}};
    const auto found = separable_enclosure(model, best, best.value - 1, Limits());
    if (!found) continue;
    shrunk += found->box != model.box ? 1 : 0;
    EXPECT_TRUE(found->box.contains(best.x));
    for (int k = 0; k < 300; ++k) {
      const Vector x = random.point(cube(size, std::pow(10, random.between(0, 3))));
      if (!model.meets_rows_exactly(x)) continue;
      EXPECT_LE(value(x), found->bound + kStretch * 1e-15) << seed;  // the stretch magnifies the term's own rounding
      EXPECT_TRUE(value(x) < best.value - 1 || found->box.contains(x)) << seed;
    }
  }
  EXPECT_GT(shrunk, 150);
}

// The chance of cover, for customers who each have three sites.
struct Coverage {
  std::vector<std::array<Entry, 3>> customers;

  Coverage(int sites, Random random) : customers(3 * sites) {
    for (auto& customer : customers) {
      const int first = random.below(sites);
      for (int k = 0; k < 3; ++k) customer[k] = {(first + k * k) % sites, random.between(0.2, 0.9)};
    }
  }

  double operator()(Point x, std::span<double> gradient) const {
    std::ranges::fill(gradient, 0);
    double value = 0;
    for (const auto& customer : customers) {
      double missed = 1;
      for (const auto& [i, chance] : customer) missed *= 1 - chance * x[i];
      for (const auto& [i, chance] : customer) gradient[i] += chance * missed / (1 - chance * x[i]);
      value += 1 - missed;
    }
    return value;
  }
};

Problem choose(int count, int sites) {
  Problem problem = problem_of(Coverage(sites, Random(sites)), cube(sites, 1), {{.upper = 1.0 * count}});
  for (int i = 0; i < sites; ++i) {
    problem.variables[i].integer = true;
    problem.rows[0].entries.push_back({i, 1});
  }
  return problem;
}

double by_plain_greedy(const Problem& problem, int count) {
  Vector x(problem.variables.size());
  Vector gradient(x.size());
  for (int k = 0; k < count; ++k) {
    problem.objective(x, gradient);
    for (int i = 0; i < x.size(); ++i) gradient[i] *= 1 - x[i];
    x[std::ranges::max_element(gradient) - gradient.begin()] = 1;
  }
  return problem.objective(x, gradient);
}

TEST(FirstPoints, AFewEvaluationsGiveGreedysPointAndABound) {
  for (const int sites : {20, 500}) {
    Problem problem = choose(5, sites);
    if (sites > 20) problem.rows[0].lower = 5;
    const Result result = solve(problem, {.evallim = 100});
    EXPECT_GE(result.objective.value_or(kNaN), by_plain_greedy(problem, 5) - 1e-9);
    EXPECT_LE(result.bound.value_or(kNaN), 1.5 * result.objective.value_or(kNaN));
  }
}

TEST(FirstPoints, AreShownBeforeTheClassIsChecked) {
  Progress first;
  const Result result = solve(choose(5, 20), {}, {.progress = [&](const Progress& progress) {
                                first = progress;
                                return progress.objective.value_or(0) == 0;
                              }});
  EXPECT_EQ(result.status, Status::kInterrupted);
  EXPECT_EQ(result.assumption, Assumption::kUnchecked);
  EXPECT_EQ(result.objective, first.objective);
  EXPECT_FALSE(result.bound.has_value());
}

TEST(FirstPoints, GreedyTriesGainAsWellAsGainForCost) {
  Problem problem = problem_of(
      [](Point x, std::span<double> gradient) {
        std::ranges::copy(std::array{2.0, 90.0}, gradient.begin());
        return dot(gradient, x);
      },
      cube(2, 1), {{.entries = {{0, 1}, {1, 100}}, .upper = 100}});
  for (Variable& variable : problem.variables) variable.integer = true;
  EXPECT_EQ(solve(problem, {.nodelim = 0}).objective, 90);
}

TEST(Budget, ALinearProgramGivesUpWithATrueBound) {
  Random random(1);
  Columns columns{cube(60, 1), Vector(60, 1), std::vector<bool>(60)};
  std::vector<Row> rows;
  for (int k = 0; k < 60; ++k) rows.push_back(random_row(Vector(60, 0.3), random));
  const Limits limits;
  Lp whole(limits);
  whole.load(columns, list_of(rows));
  const double optimum = whole.solve().bound.value;
  Lp brief(limits);
  brief.load(columns, list_of(rows));
  brief.allow(whole.work() / 20);
  EXPECT_GT(brief.solve().bound.value, optimum);
  EXPECT_TRUE(brief.is_spent());
  EXPECT_LT(brief.work(), whole.work() / 2);
}

}  // namespace
}  // namespace drmax::test
