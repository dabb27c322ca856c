// Nonlinear rows through the public interface, and the cuts that only rows have.
#include <gmock/gmock.h>

#include <random>

#include "solver/model/rows.h"
#include "solver/terms/cutters.h"

namespace drmax::test {
namespace {

using testing::HasSubstr;

// The least 1.6 x0 + x2 with 3 x0 + 2 x2 - 4 x0 x2 + x1 >= 1.9, where x1 is 0.
Problem two_islands() {
  Problem problem{Sense::kMinimize, {{.upper = 1}, {.upper = 0}, {.upper = 1}}, {{{{1, 1}}, 1.9, kInfinity, "target"}}};
  problem.objective = [](Point x, std::span<double> gradient) {
    std::ranges::copy(Vector{1.6, 0, 1}, gradient.begin());
    return 1.6 * x[0] + x[2];
  };
  const auto peaks = [](Point x, std::span<double> gradient) {
    gradient[0] = 3 - 4 * x[1];
    gradient[1] = 2 - 4 * x[0];
    return 3 * x[0] + 2 * x[1] - 4 * x[0] * x[1];
  };
  problem.row_functions = {{0, peaks, {0, 2}}};
  return problem;
}

TEST(RowFunctions, AreSampledAndBounded) {
  for (const int threads : {1, 2}) {
    const Result result = solve(two_islands(), {.threads = threads});
    ASSERT_EQ(result.status, Status::kOptimal) << result.reason;
    EXPECT_NEAR(result.objective.value_or(kNaN), 0.95, 1e-4);
    EXPECT_EQ(result.assumption, Assumption::kSampled);
    EXPECT_EQ(result.nonlinear_rows, 1);
    EXPECT_THAT(result.duals, testing::ElementsAre(testing::DoubleNear(0.5, 1e-4)));
  }
}

TEST(RowFunctions, AWrongGradientIsNamed) {
  Problem problem = two_islands();
  problem.row_functions[0].function = [](Point x, std::span<double> gradient) {
    std::ranges::fill(gradient, 1);
    return 3 * x[0] + x[1];
  };
  const Result result = solve(problem);
  EXPECT_EQ(result.status, Status::kObjectiveFailed);
  EXPECT_THAT(result.reason, HasSubstr("the row target"));
}

TEST(RowFunctions, EachLimitOnEvaluationsLeavesATrueResult) {
  for (int limit = 0; limit < 1500; limit += 37) {
    const Result result = solve(two_islands(), {.evallim = static_cast<double>(limit)});
    EXPECT_THAT(result.status, testing::AnyOf(Status::kEvaluationLimit, Status::kOptimal)) << result.reason;
    EXPECT_LE(result.bound.value_or(0), 0.95 + 1e-9);
    EXPECT_GE(result.objective.value_or(1), 0.95 - 1e-6);
  }
}

TEST(RowFunctions, AMalformedOneIsNamed) {
  const auto expect_error = [](const std::function<void(Problem&)>& spoil, const char* cause) {
    Problem problem = two_islands();
    spoil(problem);
    EXPECT_THAT([&] { return solve(problem); }, testing::ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  expect_error([](Problem& problem) { problem.row_functions[0].row = 1; }, "has no row");
  expect_error([](Problem& problem) { problem.row_functions[0].function = nullptr; }, "is empty");
  expect_error([](Problem& problem) { problem.row_functions[0].columns = {2, 0}; }, "ascending");
  expect_error([](Problem& problem) { problem.row_functions.push_back(problem.row_functions[0]); }, "twice");
}

TEST(Covers, CutOffFractionsButNoWholePoint) {
  constexpr int kSize = 7;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform;
  int cuts = 0;
  for (int trial = 0; trial < 3000; ++trial) {
    Box box;
    Row row{.lower = 0};
    Vector v;
    for (int i = 0; i < kSize; ++i) {
      box.lower.push_back(random() % 2 == 0 ? 0 : -1);
      box.upper.push_back(box.lower[i] + (random() % 9 == 0 ? 0 : 1));
      const double size = trial % 2 == 0 ? uniform(random) : static_cast<double>(1 + random() % 9) / 10;
      row.entries.push_back({i, random() % 4 == 0 ? -size : size});
      row.lower += row.entries[i].value * (random() % 2 == 0 ? box.lower[i] : box.upper[i]);
      v.push_back(box.clamp(i, box.lower[i] + 2 * uniform(random) - 0.5));
    }
    Separation request{v, v, 0};
    cover_cutter(row, box, std::vector<bool>(kSize, true))->separate(request);
    for (const Cut& cut : request.cuts) {
      ++cuts;
      EXPECT_GT(violation(*cut.row, v), 0);
      for (int bits = 0; bits < 1 << kSize; ++bits) {
        Vector x = box.lower;
        for (int i = 0; i < kSize; ++i) x[i] = (bits >> i & 1) != 0 ? box.upper[i] : x[i];
        ASSERT_TRUE(violation(row, x) > 0 || violation(*cut.row, x) == 0) << trial;
      }
    }
  }
  EXPECT_GT(cuts, 500);
}

}  // namespace
}  // namespace drmax::test
