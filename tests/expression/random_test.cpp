// Properties that hold for every expression.
#include <thread>

#include "solver/expression/algebra/elementary.h"
#include "solver/expression/evaluator/kernels.h"
#include "tests/expression/audit.h"
#include "tests/expression/random_expression.h"

namespace drmax::test {
namespace {

TEST(RandomFormulas, NoSampleContradictsAClaim) {
  int proved = 0;
  for (int seed = 0; seed < random_formulas() && failures() < 50; ++seed) {
    SCOPED_TRACE(seed);
    RandomExpressions random(seed, 1 + seed % 3);
    Question question = question_on(random.box(), 0.02);
    question.sign = random.one_of({1, -1});
    question.integer[0] = seed % 7 == 0 && is_whole(question.box.lower[0]) && is_whole(question.box.upper[0]);
    const Structure found = audited(random.expression(1 + random.below(4)), question, 15);
    proved += (found.submodular || found.concave) && !found.parts.terms.empty() ? 1 : 0;
  }
  EXPECT_GT(proved, random_formulas() / 10);
}

TEST(Intervals, EncloseTheExactResult) {
  std::mt19937 random(1);
  const auto draw = [&] {
    return std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), static_cast<int>(random() % 9) - 4);
  };
  const auto holds = [](Interval range, long double exact) { return range.lo <= exact && exact <= range.hi; };
  for (int k = 0; k < 5000; ++k) {
    const auto [a, b] = std::array{draw(), draw()};
    for (const auto& [u, v] : {std::pair<Interval, Interval>(a, b), {hull(a, draw()), hull(b, draw())}}) {
      ASSERT_TRUE(holds(u + v, static_cast<long double>(a) + b));
      ASSERT_TRUE(holds(u * v, static_cast<long double>(a) * b));
      ASSERT_TRUE(holds(u / v, static_cast<long double>(a) / b));
    }
  }
  EXPECT_TRUE((1 - Interval(0.4) / 0.4).is_zero());
  EXPECT_GT((Interval(1e-200) * 1e-200).hi, 0);
  EXPECT_LT((Interval(1e200) * 1e200).lo, kInfinity);
}

TEST(Intervals, EncloseEachElementaryFunctionAndItsDerivatives) {
  std::mt19937 random(2);
  std::uniform_real_distribution<double> share;
  std::vector<std::pair<Op, double>> functions{{Op::kXLogX, 0}};
  for (int op = static_cast<int>(Op::kAbs); op <= static_cast<int>(Op::kCeil); ++op)
    functions.emplace_back(static_cast<Op>(op), 0);
  for (const double exponent : {-3.0, -2.0, -1.0, -0.5, 0.1, 0.5, 1.5, 2.0, 3.0, 4.0})
    functions.emplace_back(Op::kFixedPower, exponent);
  const auto within = [](double value, Interval range) {
    return (range + 1e-6 * (1 + std::abs(value)) * Interval(-1, 1)).contains(value);
  };
  for (const auto& [op, exponent] : functions) {
    SCOPED_TRACE(testing::Message() << static_cast<int>(op) << " " << exponent);
    int checked = 0;
    for (int k = 0; k < 300; ++k) {
      const double lower = 8 * share(random) - 4;
      const Interval range(lower, lower + 1e-3 + std::pow(share(random), 4) * 4);
      const Expansion enclosure = elementary(op, exponent, range);
      if (!enclosure.continuous) continue;
      const double t = range.lo + share(random) * range.width() / 2;
      const double step = range.width() / 4;
      const Dual here = elementary(op, exponent, t);
      const Dual there = elementary(op, exponent, t + step);
      ASSERT_TRUE(enclosure.value.contains(here.value) && within(here.slope, enclosure.first));
      ASSERT_TRUE(within((there.value - here.value) / step, enclosure.first));
      ASSERT_TRUE(within((there.slope - here.slope) / step, enclosure.second));
      ++checked;
    }
    EXPECT_GT(checked, 20);
  }
}

TEST(Kernels, GiveTheSameBitsOnEveryInstructionSet) {
  std::mt19937 random(3);
  const auto draw = [&](std::size_t size) {
    Vector numbers(size);
    std::ranges::generate(numbers, [&] { return std::uniform_real_distribution(-1.0, 1.0)(random); });
    return numbers;
  };
  const Vector table = draw(1 << 7);
  const Vector point = draw(7);
  std::array<Lanes, 3> lanes{};
  for (Lanes& operand : lanes) {
    std::ranges::copy(draw(kLanes), operand.value.begin());
    std::ranges::copy(draw(kLanes), operand.slope.begin());
  }
  const std::array slots{2, 0, 1};
  const auto results = [&](const Kernels& kernels) {
    Vector numbers(1 + 7 + 16);
    Vector scratch(2 * table.size());
    numbers[0] = kernels.fold(table.data(), 7, point.data(), &numbers[1], scratch.data());
    kernels.combine_rows(table.data(), point.data(), 7, 16, &numbers[8]);
    std::array<Lanes, 2> outputs{};
    kernels.sum(lanes.data(), slots.data(), 3, table.data(), 0.3, outputs[0]);
    kernels.product(lanes.data(), slots.data(), 3, outputs[1]);
    return std::tuple(numbers, outputs[0].value, outputs[0].slope, outputs[1].value, outputs[1].slope);
  };
  EXPECT_EQ(results(best_kernels()), results(portable_kernels()));
}

TEST(Evaluator, AnUndefinedSlopeSpoilsNoOther) {
  const auto gradient = [](E expression, const Vector& at) {
    Vector slopes(at.size());
    audited(expression, cube(3)).function->evaluate(at, slopes);
    return slopes;
  };
  EXPECT_EQ(gradient(root(x(0) + x(1)) + 2 * x(2), {0, 0, 1}), (Vector{kInfinity, kInfinity, 2}));
  EXPECT_EQ(gradient(choose(x(0) < x(1), root(x(1) - x(0)), 3 * x(2)), {1, 0, 1}), (Vector{0, 0, 3}));
  EXPECT_EQ(gradient(root(greatest(x(0) - 0.5, 0)), {0.25, 0, 0}), (Vector{0, 0, 0}));
  EXPECT_TRUE(std::isnan(gradient(least(x(2) + 0.5, square(root(x(0)) + root(x(1)))), {0, 0, 1})[0]));
}

TEST(Evaluator, AProbeKeepsItsDigitsBesideAHugeBase) {
  const Structure found = audited(-1 / x(0) + x(1), cube(2));
  std::array probes{Probe{0, 0.5}};
  found.function->probe(Vector{1e-20, 0.25}, probes);
  EXPECT_EQ(probes[0].value, -1.75);
}

TEST(Evaluator, ADenseQuadraticMatchesItsFormula) {
  E sum = 0;
  for (int i = 0; i < 11; ++i) {
    for (int j = 0; j <= i; ++j) sum = sum - (1 + std::sin(i * j)) * x(i) * x(j);
  }
  EXPECT_TRUE(audited(sum, cube(11)).submodular);
}

TEST(Evaluator, ThreadsShareAFunction) {
  const Formula formula = take(ln(1 + x(0) + x(1)) - (1 - x(0)) * (1 - x(1)) * exponential(-x(2)));
  const Structure found = analyse(formula, question_on(cube(3)), Limits());
  const auto work = [&](double& total) {
    for (int k = 0; k < 2000; ++k) {
      std::array probes{Probe{0, 0.1}, Probe{2, 0.7}};
      found.function->probe(Vector{k / 2000.0, 0.5, 0.25}, probes);
      total += probes[0].value + probes[1].slope;
    }
  };
  std::array<double, 3> totals{};
  {
    const std::jthread first([&] { work(totals[0]); });
    const std::jthread second([&] { work(totals[1]); });
  }
  work(totals[2]);
  EXPECT_EQ(totals[0], totals[2]);
  EXPECT_EQ(totals[1], totals[2]);
}

}  // namespace
}  // namespace drmax::test
