// What the sampling sees, what it blames, and the last check of an answer.
#include <gmock/gmock.h>

#include "solver/check/last_check.h"
#include "solver/prepare/outline.h"
#include "solver/search/verdict.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

using testing::HasSubstr;
using testing::Not;

double smooth(Point x, std::span<double> gradient) {
  gradient[0] = 1 / (1 + x[0] + x[1]) + 0.5 / std::sqrt(1 + x[0]) - 0.6;
  gradient[1] = 1 / (1 + x[0] + x[1]) - 0.3 * x[1];
  return std::log(1 + x[0] + x[1]) + std::sqrt(1 + x[0]) - 0.6 * x[0] - 0.15 * x[1] * x[1];
}

std::string refusal_of(const Objective& objective, Status expected, const Box& box = cube(2, 3), Options options = {}) {
  const Result result = solve(problem_of(objective, box), options);
  EXPECT_EQ(result.status, expected) << result.reason;
  EXPECT_FALSE(result.bound.has_value());
  return result.reason;
}

TEST(OwnMagnitudes, AHugeValueElsewhereHidesNoViolation) {
  const Objective wide = [](Point x, std::span<double> gradient) {
    gradient[0] = -2 * (std::exp(x[0]) - 2) * std::exp(x[0]);
    return -std::pow(std::exp(x[0]) - 2, 2);
  };
  for (int seed = 0; seed < 10; ++seed) {
    for (const Box& box : {Box{{-100}, {100}}, Box{{-3000}, {300}}})
      refusal_of(wide, Status::kOutsideClass, box, {.concave = seed % 2, .seed = seed});
  }
}

TEST(OwnMagnitudes, NorDoesASteepSlopeInAnotherVariable) {
  for (const bool kinked : {false, true}) {
    const Objective masked = [&](Point x, std::span<double> gradient) {
      gradient[0] = kinked ? std::copysign(1, x[0] - 0.4) : 2 * (x[0] - 0.4);
      gradient[1] = -60 * std::exp(60 * x[1]);
      return std::pow(std::abs(x[0] - 0.4), kinked ? 1 : 2) - std::exp(60 * x[1]);
    };
    EXPECT_THAT(refusal_of(masked, Status::kOutsideClass, cube(2, 1)), HasSubstr("x[0]"));
  }
}

TEST(OwnMagnitudes, TheStairsOfASaturatedDifferenceAreNoViolation) {
  const Objective shortfall = [](Point x, std::span<double> gradient) {
    const double level = std::tanh(x[0] + x[1]);
    gradient[0] = gradient[1] = 1e18 * (1 - level * level);
    return 1e18 * (level - 1);
  };
  for (int seed = 0; seed < 20; ++seed) {
    const Result result =
        solve(problem_of(shortfall, cube(2, 12), {{.entries = {{0, 1}, {1, 1}}, .upper = 1}}), {.seed = seed});
    EXPECT_EQ(result.status, Status::kOptimal) << result.reason;
  }
}

// The kinks of the two lots are at one place, and a gradient there may take both or neither.
TEST(Steps, AreLongEnoughToLeaveAKinkInALargeSum) {
  for (const double big : {1e7, 1e8, 1e9}) {
    const Objective lots = [&](Point x, std::span<double> gradient) {
      const double quantity = x[0] + big * x[2];
      const double rate = (quantity <= big ? 3 : 0) + (quantity >= big ? 1 : 0) - (quantity == big ? 4 : 0);
      gradient[0] = rate - 0.5 - x[1];
      gradient[1] = 0.3 - x[0];
      gradient[2] = (rate - 2) * big;
      return 3 * std::min(quantity, big) + std::max(0.0, quantity - big) - 2 * big * x[2] - big - 0.5 * x[0] +
             0.3 * x[1] - x[0] * x[1];
    };
    Problem problem = problem_of(lots, cube(3, 1));
    problem.variables[2].integer = true;
    for (const int check : {0, 1})
      EXPECT_GE(solve(problem, {.nodelim = 50, .disable = "local", .check = check}).bound.value_or(kNaN), 0.5) << big;
  }
}

TEST(Imprecision, SinglePrecisionIsNamed) {
  for (const double offset : {0.0, 1000.0}) {
    const Objective single = [&](Point x, std::span<double> gradient) {
      const double value = smooth(x, gradient) + offset;
      for (double& slope : gradient) slope = static_cast<float>(slope);
      return static_cast<float>(value);
    };
    EXPECT_THAT(refusal_of(single, Status::kObjectiveFailed), HasSubstr("single precision"));
  }
}

TEST(Imprecision, NoiseIsNamed) {
  for (const double size : {1e-8, 1e-5, 1e-2}) {
    Random random(1);
    const Objective noisy = [&](Point x, std::span<double> gradient) {
      return smooth(x, gradient) + random.between(-size, size);
    };
    EXPECT_THAT(refusal_of(noisy, Status::kObjectiveFailed), HasSubstr("values are noisy")) << size;
  }
}

TEST(Imprecision, AGradientByDifferencesIsNamedOrGoodEnough) {
  int refused = 0;
  for (const double step : {1e-12, 1e-10, 1.5e-8, 1e-6, 1e-4, 1e-3, 1e-2}) {
    const Objective differenced = [&](Point x, std::span<double> gradient) {
      Vector unused(2);
      const double value = smooth(x, unused);
      for (const int i : {0, 1})
        gradient[i] = (smooth(Vector{x[0] + (1 - i) * step, x[1] + i * step}, unused) - value) / step;
      return value;
    };
    const Result result = solve(problem_of(differenced, cube(2, 3)));
    if (result.status == Status::kOptimal) {
      EXPECT_GE(*result.bound, *solve(problem_of(smooth, cube(2, 3))).objective - 1e-6) << step;
      continue;
    }
    ++refused;
    EXPECT_EQ(result.status, Status::kObjectiveFailed) << step;
    EXPECT_THAT(result.reason, HasSubstr("finite differences")) << step;
  }
  EXPECT_GE(refused, 4);
}

TEST(Blame, APlainQuadraticGetsNoAdviceOnFixedCharges) {
  const Objective slightly_convex = [](Point x, std::span<double> gradient) {
    double value = 0;
    for (int i = 0; i < x.size(); ++i) {
      const double weight = i + 1 == x.size() ? 0.01 : -1;
      gradient[i] = 2 * weight * x[i];
      value += weight * x[i] * x[i];
    }
    return value;
  };
  for (const double limit : {30.0, 60.0, 100.0, 200.0, kInfinity}) {
    const Result result = solve(problem_of(slightly_convex, cube(40, 1)), {.evallim = limit});
    EXPECT_THAT(result.reason, Not(HasSubstr("fixed charge"))) << limit;
  }
}

// The verdict on a search that has left this bound, and this point.
Result verdict_on(double bound, const Vector& x) {
  const Problem problem = problem_of(smooth, cube(2, 3), {{.entries = {{0, 1}}, .upper = 2}});
  Limits limits;
  const BlackBox objective(problem, limits);
  Model model = outline(problem, {});
  model.assumption = Assumption::kProved;
  NodePool pool;
  pool.tree.retire(bound);
  pool.tree.best = {x, objective.value(x), 1};
  return verdict(model, pool, std::nullopt, objective, Plan());
}

TEST(LastCheck, AFeasiblePointBeyondTheBoundIsAFailure) {
  EXPECT_EQ(verdict_on(1, {0, 0}).status, Status::kOptimal);
  for (const double bound : {0.99, -kInfinity}) {
    const Result result = verdict_on(bound, {0, 0});
    EXPECT_EQ(result.status, Status::kFailed);
    EXPECT_FALSE(result.bound.has_value());
    EXPECT_EQ(result.objective, 1);
  }
}

TEST(LastCheck, APointOutsideTheBoundsIsNotReturned) {
  const Result result = verdict_on(5, {0, 3.5});
  EXPECT_EQ(result.status, Status::kFailed);
  EXPECT_TRUE(result.x.empty());
}

TEST(LastCheck, ARayMustImproveTheUsersOwnObjective) {
  Problem problem = problem_of(smooth, cube(2, 3));
  problem.variables.push_back({.slope = 1e-3});
  problem.objective = [](Point x, std::span<double> gradient) { return smooth(x, gradient); };
  EXPECT_EQ(solve(problem).status, Status::kFailed);
}

TEST(BlackBox, IsNeverCalledOutsideTheBounds) {
  Problem problem = problem_of(smooth, cube(2, 3));
  problem.variables.push_back({.lower = 1, .upper = 2, .slope = 1});
  problem.objective = [](Point x, std::span<double> gradient) {
    EXPECT_TRUE(1 <= x[2] && x[2] <= 2);
    return smooth(x, gradient) + x[2];
  };
  EXPECT_NEAR(solve(problem).bound.value_or(kNaN), *solve(problem_of(smooth, cube(2, 3))).objective + 2, 1e-3);
}

}  // namespace
}  // namespace drmax::test
