// Whole solves through the public interface.
#include <gmock/gmock.h>

#include <set>

#include "solver/model/rows.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

using testing::HasSubstr;

// On the unit square: 3 at (1, 0), and a local maximum of 2 at (0, 1).
double two_peaks(Point x, std::span<double> gradient) {
  gradient[0] = 3 - 4 * x[1];
  gradient[1] = 2 - 4 * x[0];
  return 3 * x[0] + 2 * x[1] - 4 * x[0] * x[1];
}

double logs(Point x, std::span<double> gradient) {
  gradient[0] = 1 / (1 + x[0]);
  gradient[1] = 1 / (1 + x[1]);
  return std::log(1 + x[0]) + std::log(1 + x[1]);
}

Objective scaled(const Objective& f, double factor, double shift = 0) {
  return [=](Point x, std::span<double> gradient) {
    const double value = f(x, gradient);
    for (double& slope : gradient) slope *= factor;
    return factor * value + shift;
  };
}

Row sum_at_most(double upper) { return {.entries = {{0, 1}, {1, 1}}, .upper = upper}; }

void expect_optimum(const Result& result, double optimum) {
  ASSERT_EQ(result.status, Status::kOptimal) << result.reason;
  EXPECT_NEAR(result.objective.value_or(kNaN), optimum, std::max(1e-6, 1e-4 * std::abs(optimum)));
  EXPECT_NEAR(result.bound.value_or(kNaN), optimum, std::max(1e-6, 1e-4 * std::abs(optimum)));
}

Problem random_problem(int seed, Traits traits, double integers) {
  Random random(seed);
  const int size = 2 + seed % 3;
  traits.rough = seed % 2 == 0;
  Problem problem = problem_of(random_objective(size, traits, random), cube(size, kSide));
  for (Variable& variable : problem.variables) variable.integer = random.chance(integers);
  const Vector inside = random.point(cube(size, 2), std::vector<bool>(size, true));
  for (int k = random.below(3); k > 0; --k) problem.rows.push_back(random_row(inside, random));
  return problem;
}

void expect_truth(const Problem& problem, const Result& result) {
  const double on_grid = best_on_grid(problem, problem.variables.size() == 4 ? 6 : 15);
  EXPECT_GE(result.bound.value_or(kInfinity), on_grid);
  if (result.x.empty()) return;
  Vector gradient(result.x.size());
  EXPECT_EQ(result.objective, problem.objective(result.x, gradient));
  for (const Row& row : problem.rows) EXPECT_LE(violation(row, result.x), 1e-6);
  for (int i = 0; i < result.x.size(); ++i) {
    EXPECT_TRUE(!problem.variables[i].integer || result.x[i] == std::round(result.x[i]));
  }
}

void expect_closed_against_brute_force(int seeds, Traits traits, double integers, const Options& options) {
  for (int seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE(seed);
    const Problem problem = random_problem(seed, traits, integers);
    const Result result = solve(problem, options);
    EXPECT_EQ(result.status, Status::kOptimal) << result.reason;
    expect_truth(problem, result);
  }
}

TEST(BruteForce, Continuous) { expect_closed_against_brute_force(60, {}, 0, {}); }

TEST(BruteForce, MixedInteger) { expect_closed_against_brute_force(60, {}, 0.6, {}); }

TEST(BruteForce, StatedConcave) { expect_closed_against_brute_force(30, {.concave = true}, 0.3, {.concave = 1}); }

TEST(BruteForce, WithoutEachPart) {
  for (const char* parts : {"twosided", "sections", "contraction", "ipopt", "local"}) {
    SCOPED_TRACE(parts);
    expect_closed_against_brute_force(12, {}, 0.2, {.mipgap = 1e-2, .disable = parts});
  }
}

TEST(BruteForce, ThePapersBranchAndBound) {
  expect_closed_against_brute_force(12, {.monotone = true}, 0, {.mipgap = 0.05, .method = "sbb"});
}

TEST(BruteForce, ThePapersExactMethod) {
  expect_closed_against_brute_force(3, {.monotone = true}, 0, {.mipgap = 0.1, .method = "exact"});
}

TEST(Paper, EnvelopeSaysThatAGapIsLeft) {
  const Problem problem = problem_of(logs, cube(2, 3), {sum_at_most(2)});
  const Result result = solve(problem, {.method = "envelope"});
  EXPECT_EQ(result.status, Status::kStalled);
  EXPECT_TRUE(result.bound.has_value());
  expect_truth(problem, result);
}

TEST(Paper, MethodsRefuseFallingSlopesAndIntegersByName) {
  for (const char* method : {"exact", "envelope", "sbb"}) {
    Problem problem = problem_of(two_peaks, cube(2, 1));
    problem.variables[0].name = "north";
    EXPECT_THAT(solve(problem, {.method = method}).reason,
                testing::AllOf(HasSubstr("north"), HasSubstr("method=auto")));
    problem.objective = logs;
    problem.variables[0].integer = true;
    EXPECT_THAT(solve(problem, {.method = method}).reason, testing::AllOf(HasSubstr("north"), HasSubstr("relax=1")));
    EXPECT_TRUE(solve(problem, {.mipgap = 0.05, .method = method, .relax = 1}).bound.has_value());
  }
}

TEST(Solve, AnyScaleAndShift) {
  for (const double factor : {1e-8, 1.0, 1e21}) {
    for (const double shift : {0.0, -1000.25, 1e9}) {
      const Problem problem = problem_of(scaled(two_peaks, factor, shift), cube(2, 1), {sum_at_most(1.5)});
      expect_optimum(solve(problem), 3 * factor + shift);
    }
  }
}

TEST(Solve, DualsHaveAmplsSigns) {
  Problem problem = problem_of(logs, cube(2, 3), {sum_at_most(2)});
  EXPECT_THAT(solve(problem).duals, testing::ElementsAre(testing::DoubleNear(0.5, 1e-5)));
  problem.sense = Sense::kMinimize;
  problem.objective = scaled(logs, -1);
  EXPECT_THAT(solve(problem).duals, testing::ElementsAre(testing::DoubleNear(-0.5, 1e-5)));
}

TEST(Solve, ARowThatActsAsABoundGetsItsDual) {
  const Problem problem = problem_of(logs, cube(2, 3), {{.entries = {{0, 2}}, .upper = 2}});
  EXPECT_THAT(solve(problem).duals, testing::ElementsAre(testing::DoubleNear(0.25, 1e-5)));
}

TEST(Solve, ALargePenaltyDoesNotHideADual) {
  const Objective penalised = [](Point x, std::span<double> gradient) {
    gradient[2] = -1e5;
    return logs(x.first(2), gradient.first(2)) - 1e5 * x[2];
  };
  const std::vector<Row> rows{{.entries = {{0, 1}}, .upper = 1}, {.entries = {{0, 1}, {1, 1}, {2, -1}}, .upper = 4}};
  EXPECT_THAT(solve(problem_of(penalised, cube(3, 9), rows)).duals, testing::Each(testing::DoubleNear(0.25, 1e-4)));
}

TEST(Paper, TheExactMethodDoesNotOverlookATinyCostOnAWideVariable) {
  const Objective f = [](Point x, std::span<double> gradient) {
    gradient[0] = 1e6 / (1 + x[0]);
    gradient[1] = 1e-4;
    return 1e6 * std::log1p(x[0]) + 1e-4 * x[1];
  };
  Problem problem = problem_of(
      f, {{0, 0}, {1, kInfinity}},
      {sum_at_most(1e9), {.entries = {{0, 1}, {1, -1}}, .upper = 0}, {.entries = {{0, 2}, {1, -1}}, .upper = 1}});
  problem.variables[1].slope = 1e-4;
  EXPECT_GE(solve(problem, {.method = "exact"}).bound.value_or(kNaN), 793147);
}

TEST(Solve, FindsAReflection) {
  const Objective mirrored = [](Point x, std::span<double> gradient) {
    const double value = two_peaks(Vector{x[0], 1 - x[1]}, gradient);
    gradient[1] = -gradient[1];
    return value;
  };
  const Result result = solve(problem_of(mirrored, cube(2, 1)));
  expect_optimum(result, 3);
  EXPECT_EQ(result.x, (Vector{1, 1}));
  EXPECT_EQ(result.reflected.size(), 1);
}

TEST(Solve, DerivesBoundsFromFallingSlopesOrAsksForThem) {
  Problem problem = problem_of(logs, cube(2, kInfinity));
  problem.variables[0].name = "north";
  const Result refusal = solve(problem);
  EXPECT_EQ(refusal.status, Status::kUnsupported);
  EXPECT_THAT(refusal.reason, HasSubstr("north has no upper bound"));
  problem.objective = [](Point x, std::span<double> gradient) {
    const double value = logs(x, gradient) - (x[0] + x[1]) / 1000;
    for (double& slope : gradient) slope -= 1e-3;
    return value;
  };
  expect_optimum(solve(problem), 2 * (std::log(1000) - 0.999));
}

TEST(Solve, UnboundedNeedsARayAndAPoint) {
  const Objective rising = [](Point x, std::span<double> gradient) { return two_peaks(x, gradient) + x[2]; };
  Problem problem = problem_of(rising, {{0, 0, 0}, {1, 1, kInfinity}});
  problem.variables[2].slope = 1;
  EXPECT_EQ(solve(problem).status, Status::kUnbounded);
  problem.rows = {sum_at_most(-1)};
  EXPECT_EQ(solve(problem).status, Status::kInfeasible);
  problem.rows = {{.entries = {{1, -2}, {2, 1}}, .upper = 0}};
  expect_optimum(solve(problem), 4);
}

TEST(Solve, SkipsWholePointsWithoutAValue) {
  const Objective log_less_cost = [](Point x, std::span<double> gradient) {
    for (int i = 0; i < 2; ++i) gradient[i] = 1 / x[i] - 2;
    return x[0] > 0 && x[1] > 0 ? std::log(x[0] * x[1]) - 2 * (x[0] + x[1]) : kNaN;
  };
  Problem problem = problem_of(log_less_cost, cube(2, 5));
  for (Variable& variable : problem.variables) variable.integer = true;
  expect_optimum(solve(problem), -4);
  problem.rows = {sum_at_most(1)};
  EXPECT_EQ(solve(problem).status, Status::kObjectiveFailed);
}

TEST(Solve, OverflowIsNoSingularFace) {
  const Objective valley = [](Point x, std::span<double> gradient) {
    gradient[0] = -2 * std::sinh(x[0] - 5);
    gradient[1] = 1 / (1 + x[1]);
    return std::log(1 + x[1]) - 2 * std::cosh(x[0] - 5);
  };
  Problem problem = problem_of(valley, {{-1e4, 0}, {2e4, 1}});
  problem.variables[1].integer = true;
  const Result result = solve(problem, {.nodelim = 200, .check = 0});
  EXPECT_NE(result.status, Status::kObjectiveFailed);
  EXPECT_GE(result.bound.value_or(kInfinity), std::log(2) - 2);
}

TEST(Solve, ATinyLowerBoundExcludesTheWholeNumberZero) {
  Problem problem = problem_of(two_peaks, {{0, 1e-9}, {1, 1}});
  problem.variables[1].integer = true;
  expect_optimum(solve(problem), 2);
}

TEST(Check, RefusesAJumpAtABound) {
  const Objective fixed_charge = [](Point x, std::span<double> gradient) {
    return two_peaks(x, gradient) - (x[0] > 0 ? 1.5 : 0);
  };
  EXPECT_THAT(solve(problem_of(fixed_charge, cube(2, 1))).reason, HasSubstr("jumps at a bound"));
}

TEST(Check, RefusesAJumpAtTheCornerWhereAFormOfMixedSignsIsLeast) {
  const Objective guarded = [](Point x, std::span<double> gradient) {
    const double form = 1 - x[0] + x[1];
    gradient[1] = 1 / (1 + form);
    gradient[0] = -gradient[1];
    return form > 0 ? std::log1p(form) : 5;
  };
  Options options;
  options.concave = 1;
  EXPECT_THAT(solve(problem_of(guarded, cube(2, 1)), options).reason, HasSubstr("jumps at a bound"));
}

TEST(Check, RefusesAValueAtAPole) {
  const auto f = [](Point x, std::span<double> gradient) {
    gradient[0] = x[0] > 0 ? 1 / (x[0] * x[0]) - 3 : 0;
    return x[0] > 0 ? -1 / x[0] - 3 * x[0] : 0;
  };
  EXPECT_EQ(solve(problem_of(f, cube(1, 10))).status, Status::kOutsideClass);
}

TEST(Check, RefusesADropAtABoundOnlyIfItBreaksTheClass) {
  for (const double interaction : {-0.5, 0.5}) {
    const auto f = [&](Point x, std::span<double> gradient) {
      gradient[0] = -0.1;
      gradient[1] = x[0] > 0 ? 1 + interaction : 1;
      return x[1] - 0.1 * x[0] + (x[0] > 0 ? 1 + interaction * x[1] : 0);
    };
    const Result result = solve(problem_of(f, cube(2, 1)), {.nodelim = 50});
    EXPECT_EQ(result.status == Status::kOutsideClass, interaction > 0);
    EXPECT_GE(result.bound.value_or(kInfinity), 2 + interaction - 1e-6);
  }
}

TEST(Check, RefusesAConvexObjectiveWithAWitness) {
  const Result result = solve(problem_of(scaled(logs, -1), cube(2, 3)));
  EXPECT_EQ(result.status, Status::kOutsideClass);
  EXPECT_THAT(result.reason, HasSubstr("raises the objective's slope in x["));
  EXPECT_FALSE(result.bound.has_value());
}

TEST(Check, NamesAWrongSlope) {
  const Objective wrong = [](Point x, std::span<double> gradient) {
    const double value = logs(x, gradient);
    gradient[1] *= 0.99;
    return value;
  };
  const Result result = solve(problem_of(wrong, cube(2, 3)));
  EXPECT_EQ(result.status, Status::kObjectiveFailed);
  EXPECT_THAT(result.reason, HasSubstr("the gradient is wrong in x[1]"));
}

TEST(Check, AWitnessInTheSearchWithdrawsTheBoundAndKeepsThePoint) {
  const Objective dented = [](Point x, std::span<double> gradient) {  // only next to the optimum
    const double value = logs(x, gradient);
    if (std::abs(x[0] - 1) + std::abs(x[1] - 1) < 1e-3) gradient[0] = gradient[1] = 5;
    return value;
  };
  const Problem problem = problem_of(dented, cube(2, 3), {sum_at_most(2)});
  const Result result = solve(problem, {.timelim = 1000});
  EXPECT_EQ(result.status, Status::kOutsideClass);
  EXPECT_FALSE(result.bound.has_value());
  EXPECT_FALSE(result.x.empty());
  EXPECT_EQ(solve(problem, {.check = 0}).assumption, Assumption::kUnchecked);
}

TEST(Check, SamplesAStatementOfConcavity) {
  EXPECT_THAT(solve(problem_of(two_peaks, cube(2, 1)), {.concave = 1}).reason, HasSubstr("is not concave"));
  const Result result = solve(problem_of(logs, cube(2, 1)), {.concave = 1});
  EXPECT_TRUE(result.concave);
  EXPECT_EQ(result.assumption, Assumption::kSampled);
}

TEST(Check, InsistsOnAProofIfAsked) {
  EXPECT_EQ(solve(problem_of(logs, cube(2, 1)), {.check = 2}).status, Status::kUnsupported);
}

TEST(Limits, EveryCountOfEvaluationsIsKeptWithATrueBound) {
  Problem problem = hard_problem(7, 1);
  const double optimum = solve(problem).objective.value_or(kNaN);
  std::multiset<Vector> points;
  problem.objective = [&, f = problem.objective](Point x, std::span<double> gradient) {
    points.emplace(x.begin(), x.end());
    return f(x, gradient);
  };
  for (const int limit : {1, 5, 50, 300, 700}) {
    points.clear();
    const Result result = solve(problem, {.evallim = static_cast<double>(limit)});
    EXPECT_EQ(result.status, Status::kEvaluationLimit);
    EXPECT_EQ(result.evaluations, points.size());
    EXPECT_LE(result.evaluations, limit);
    EXPECT_EQ(std::set<Vector>(points.begin(), points.end()).size(), points.size());
    EXPECT_EQ(result.x.empty(), limit == 1);
    EXPECT_GE(result.bound.value_or(kInfinity), optimum);
  }
}

TEST(Limits, EachHasItsStatus) {
  const Problem problem = hard_problem(10, 1);
  EXPECT_EQ(solve(problem, {.nodelim = 3}).nodes, 3);
  EXPECT_EQ(solve(problem, {.nodelim = 3}).status, Status::kNodeLimit);
  EXPECT_EQ(solve(problem, {.timelim = 0}).status, Status::kTimeLimit);
  EXPECT_EQ(solve(problem, {.memlim = 1}).status, Status::kMemoryLimit);
  const Result stopped = solve(problem, {}, {.progress = [](const Progress& now) { return !now.objective; }});
  EXPECT_EQ(stopped.status, Status::kInterrupted);
  EXPECT_FALSE(stopped.x.empty());
}

TEST(Errors, TheObjectivesOwnReachTheCallerFromAnyDepth) {
  for (const int fatal_call : {1, 230, 260, 900}) {  // in the sampling, in Ipopt and in the search
    Problem problem = hard_problem(8, 2);
    int calls = 0;
    problem.objective = [&, f = problem.objective](Point x, std::span<double> gradient) {
      if (++calls == fatal_call) throw std::domain_error("no licence");
      return f(x, gradient);
    };
    EXPECT_THROW(static_cast<void>(solve(problem)), std::domain_error);
  }
}

TEST(Errors, MalformedProblemsAreNamed) {
  Problem problem = problem_of(logs, cube(2, 1), {{.entries = {{2, 1}}, .upper = 1, .name = "budget"}});
  EXPECT_THAT([&] { static_cast<void>(solve(problem)); }, testing::ThrowsMessage<InputError>(HasSubstr("budget")));
}

}  // namespace
}  // namespace drmax::test
