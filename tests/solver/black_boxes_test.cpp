// Objectives that are sums of functions, or give values alone, and Newton's bound for a concave one.
#include <gmock/gmock.h>

#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

using testing::HasSubstr;

Row at_most(int size, double count) {
  Row row{.upper = count};
  for (int i = 0; i < size; ++i) row.entries.push_back({i, 1});
  return row;
}

// With no local search, a bound that is too low cannot hide behind a good point.
void expect_certified(const Problem& problem, double known, Options options = {.disable = "local"}) {
  const Result result = solve(problem, options);
  EXPECT_EQ(result.status, Status::kOptimal) << result.reason;
  EXPECT_EQ(result.assumption, Assumption::kSampled);
  EXPECT_GE(result.bound.value_or(kNaN), known - 1e-12);
}

Problem without_gradient(Problem problem) {
  problem.objective = [f = problem.objective, variables = problem.variables](Point x, std::span<double>) {
    for (std::size_t i = 0; i < x.size(); ++i) EXPECT_TRUE(!variables[i].integer || x[i] == std::round(x[i]));
    Vector ignored(x.size());
    return f(x, ignored);
  };
  problem.values_only = true;
  return problem;
}

TEST(ValuesAlone, CertifyWholeContinuousAndMixedModels) {
  for (int seed = 0; seed < 45; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int size = seed % 3 == 0 ? 6 : 3;
    Problem problem = problem_of(random_objective(size, {.rough = seed % 2 == 0}, random), cube(size, kSide),
                                 {at_most(size, 1 + random.below(8))});
    for (int i = 0; i < size; ++i) problem.variables[i].integer = seed % 3 == 0 || (seed % 3 == 1 && i == 0);
    expect_certified(without_gradient(problem), best_on_grid(problem, 6));
  }
}

TEST(ValuesAlone, ARisingGainIsRefused) {
  Problem problem = problem_of([](Point x, std::span<double>) { return x[0] * x[1] + x[2]; }, cube(3, 1));
  for (Variable& variable : problem.variables) variable.integer = true;
  const Result result = solve(without_gradient(problem));
  EXPECT_EQ(result.status, Status::kOutsideClass);
  EXPECT_THAT(result.reason, HasSubstr("rises from 0 to 1"));
  EXPECT_FALSE(result.bound);
  EXPECT_THAT(solve(without_gradient(problem), {.concave = 1}).reason, HasSubstr("concave=1 needs its gradient"));
}

TEST(Summands, AreCertifiedAsTheirSumIs) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem parts = problem_of({}, cube(5, kSide), {at_most(5, random.between(1, 6))});
    parts.variables[4].slope = random.between(-1, 1);
    parts.values_only = seed % 3 == 0;
    for (int k = 0; k < 4; ++k) parts.summands.push_back({random_objective(2, {}, random), {(k + 1) % 4, k}});
    const auto sum = [&](Point x, std::span<double>) {
      double value = *parts.variables[4].slope * x[4];
      for (Vector ignored(2); const auto& [f, columns] : parts.summands) value += f(select(x, columns), ignored);
      return value;
    };
    expect_certified(parts, best_on_grid(problem_of(sum, cube(5, kSide), parts.rows), 4));
  }
}

TEST(Summands, MistakesAreNamed) {
  const Objective f = [](Point x, std::span<double> gradient) { return (gradient[0] = 1) * x[0]; };
  const auto fault = [](const Problem& problem) -> std::string {
    try {
      return solve(problem).reason;
    } catch (const InputError& error) {
      return error.what();
    }
  };
  Problem problem = problem_of(f, cube(2, 1));
  problem.summands = {{f, {2}}};
  EXPECT_THAT(fault(problem), HasSubstr("both an objective and summands"));
  problem.objective = {};
  EXPECT_THAT(fault(problem), HasSubstr("summand 0 names column 2"));
  problem.summands = {{f, {1}}};
  problem.variables[1].slope = 1;
  EXPECT_THAT(fault(problem), HasSubstr("x[1], which has a slope"));
}

TEST(Newton, BoundsAConcaveBlackBoxOfManyIntegers) {
  constexpr int kSize = 11;
  for (int seed = 0; seed < 12; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    Problem problem = problem_of(random_objective(kSize, {.concave = true, .rough = seed % 3 == 0}, random),
                                 cube(kSize, 1), {at_most(kSize, 7), random_row(Vector(kSize, 0.5), random)});
    problem.rows[1].lower -= 1;
    for (Variable& variable : problem.variables) variable.integer = true;
    expect_certified(problem, best_on_grid(problem, 1), {.disable = "local", .concave = 1});
  }
}

}  // namespace
}  // namespace drmax::test
