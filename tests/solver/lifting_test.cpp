// Each operation's range, narrowing and cuts hold at every point where it has a value.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <numbers>

#include "solver/expression/operations.h"
#include "solver/lifting/estimates.h"
#include "solver/lifting/ratio.h"
#include "solver/model/rows.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

constexpr std::array kUnary{Op::kAbs,   Op::kExp,   Op::kLog,   Op::kLog10, Op::kSin,  Op::kCos,  Op::kTan,
                            Op::kAsin,  Op::kAcos,  Op::kAtan,  Op::kSinh,  Op::kCosh, Op::kTanh, Op::kAsinh,
                            Op::kAcosh, Op::kAtanh, Op::kFloor, Op::kCeil,  Op::kNot,  Op::kXLogX};
constexpr std::array kExponents{-3.0, -2.0, -1.0, -0.5, 0.3, 0.5, 1.5, 2.0, 3.0, 4.0};
constexpr std::array kBinary{Op::kMultiply, Op::kDivide,    Op::kPower, Op::kAtan2, Op::kMin, Op::kMax,
                             Op::kLess,     Op::kLessEqual, Op::kEqual, Op::kAnd,   Op::kOr};

struct Operation {
  Step step;
  int operands;
};

std::vector<Operation> all_operations() {
  std::vector<Operation> all{{{Op::kIf}, 3},  {{Op::kIf, 1}, 3}, {{Op::kMultiply}, 4},
                             {{Op::kMin}, 4}, {{Op::kMax}, 4},   {{Op::kSum, 0.5, {1, -0.3, 7}}, 3}};
  for (const Op op : kUnary) all.push_back({{op}, 1});
  for (const double exponent : kExponents) all.push_back({{Op::kFixedPower, exponent}, 1});
  for (const Op op : kBinary) all.push_back({{op}, 2});
  return all;
}

// NaN where it has none.
double true_value(const Step& step, const Vector& x) {
  const double value = step.op == Op::kFixedPower ? std::pow(x[0], step.number)
                       : step.op == Op::kXLogX    ? x[0] * std::log(x[0])
                       : step.op == Op::kSum      ? dot(step.weights, x) + step.number
                       : step.op == Op::kMultiply ? std::accumulate(x.begin(), x.end(), 1.0, std::multiplies())
                                                  : compute(step.op, x);
  return std::isfinite(value) ? value : kNaN;
}

// Often a kink, a pole or the end of a domain, or next to one.
double awkward_number(Random& random) {
  constexpr std::array kPlaces{0.0, 0.0, 1.0, -1.0, 2.0, std::numbers::pi / 2, -std::numbers::pi};
  const double place = kPlaces[random.below(kPlaces.size())];
  const double near = random.between(-1, 1) * std::pow(10, random.between(-14, 0));
  return std::array{place, place, place + near, random.between(-4, 4), random.between(-40, 40)}[random.below(5)];
}

Interval awkward_range(Random& random) {
  Interval range = hull(awkward_number(random), awkward_number(random));
  if (random.chance(0.3)) range = abs(range);
  if (random.chance(0.05)) range.lo = -kInfinity;
  if (random.chance(0.05)) range.hi = kInfinity;
  return range;
}

double point_in(Interval range, Random& random) {
  const double inside = random.between(std::max(range.lo, -100.0), std::min(range.hi, 100.0));
  return std::clamp(random.chance(0.5) ? awkward_number(random) : inside, range.lo, range.hi);
}

// An operation's operands in their ranges. A condition that is marked as whole is 0 or 1.
struct Case {
  Case(const Operation& operation, Random& random) : step(operation.step), random(random) {
    for (int k = 0; k < operation.operands; ++k) ranges.push_back(awkward_range(random));
    if (step.op == Op::kMultiply && random.chance(0.5)) std::ranges::for_each(ranges, [](Interval& x) { x = abs(x); });
    if (is_whole()) ranges[0] = {0, 1};
  }

  [[nodiscard]] bool is_whole() const { return step.op == Op::kIf && step.number == 1; }

  // With its value last.
  [[nodiscard]] Vector point() const {
    Vector x;
    for (const Interval range : ranges) x.push_back(point_in(range, random));
    if (is_whole()) x[0] = std::round(x[0]);
    x.push_back(true_value(step, x));
    return x;
  }

  [[nodiscard]] std::string at(const Vector& x) const {
    std::string text =
        fmt::format("operation {} {} at {} in", static_cast<int>(step.op), step.number, fmt::join(x, " "));
    for (const Interval range : ranges) text += fmt::format(" [{}, {}]", range.lo, range.hi);
    return text;
  }

  Step step;
  Random& random;
  std::vector<Interval> ranges;
};

Quantity quantity_of(const Operation& operation) {
  Quantity quantity{operation.step};
  for (int k = 0; k < operation.operands; ++k) quantity.operands.push_back({k});
  if (operation.operands > 1) return quantity;
  Dag dag(2);
  const NodeId node = dag.verbatim(operation.step.op, operation.step.number, {{{dag.variable(0)}}});
  quantity.curve.emplace(CurveTape(dag, node), false);
  return quantity;
}

TEST(Lifting, EachRangeHoldsEveryValue) {
  Random random(1);
  for (const Operation& operation : all_operations()) {
    Quantity quantity = quantity_of(operation);
    for (int round = 0; round < 300; ++round) {
      const Case c(operation, random);
      const Jet image = quantity.image(c.ranges);
      for (int trial = 0; trial < 10; ++trial) {
        const Vector x = c.point();
        if (std::isnan(x.back())) continue;
        ASSERT_TRUE(!image.empty && image.value.contains(x.back())) << c.at(x);
      }
    }
  }
}

TEST(Lifting, NarrowingKeepsEachPointWhoseValueIsWanted) {
  Random random(2);
  for (const Operation& operation : all_operations()) {
    for (int round = 0; round < 2000; ++round) {
      const Case c(operation, random);
      const Vector x = c.point();
      if (std::isnan(x.back())) continue;
      std::vector<Interval> left = c.ranges;
      narrow_operands(c.step, random.chance(0.5) ? x.back() : hull(x.back(), awkward_range(random)), left);
      for (int k = 0; k < operation.operands; ++k) ASSERT_TRUE(left[k].contains(x[k])) << c.at(x);
    }
  }
}

TEST(Lifting, EachCutHoldsAtEveryPointOfItsRanges) {
  Random random(3);
  for (const Operation& operation : all_operations()) {
    Quantity quantity = quantity_of(operation);
    const int own = operation.operands;
    int cuts = 0;
    for (int round = 0; round < 200; ++round) {
      const Case c(operation, random);
      const Jet image = quantity.image(c.ranges);
      if (image.empty) continue;
      std::vector<Interval> ranges = c.ranges;
      ranges.push_back(image.value);
      Vector v = c.point();
      v.back() = std::clamp(awkward_number(random), image.value.lo, image.value.hi);
      const auto plane = estimate(quantity, {own, random.chance(0.5) ? 1.0 : -1.0, ranges, v, 1e-6});
      const auto row = plane ? as_row(*plane, quantity.operands, {own}, ranges) : std::nullopt;
      for (int trial = 0; trial < 30 && row; ++trial) {
        const Vector x = c.point();
        ASSERT_TRUE(std::isnan(x.back()) || violation(*row, x) == 0) << c.at(x);
        ++cuts;
      }
    }
    const Op op = operation.step.op;
    EXPECT_TRUE(cuts > 0 || op == Op::kSum || op == Op::kAnd || op == Op::kOr) << static_cast<int>(op);
  }
}

// Any operations, on one variable.
NodeId random_curve(Dag& dag, int depth, Random& random) {
  if (depth == 0)
    return dag.verbatim(Op::kSum, random.below(3) - 1, {{{dag.variable(0), random.chance(0.5) ? 1 : -0.7}}});
  const std::vector<Operation> all = all_operations();
  const Operation& operation = all[random.chance(0.3) ? 2 + 3 * random.below(2) : random.below(std::ssize(all))];
  std::vector<Link> links;
  for (int k = 0; k < operation.operands; ++k)
    links.push_back({random_curve(dag, k == 0 ? depth - 1 : random.below(depth), random),
                     operation.step.weights.empty() ? 1 : operation.step.weights[k]});
  return dag.verbatim(operation.step.op, operation.step.op == Op::kIf ? 0 : operation.step.number, links);
}

TEST(Lifting, ACurveOfAnyShapeStaysWithinItsImageAndItsEnvelopes) {
  Random random(4);
  int compared = 0;
  for (int seed = 0; seed < 600; ++seed) {
    Dag dag(100);
    const bool whole = seed % 4 == 0;
    Curve curve(CurveTape(dag, random_curve(dag, 1 + seed % 3, random)), whole);
    for (int round = 0; round < 4; ++round) {
      Interval range = awkward_range(random);
      if (whole) range = {std::floor(range.lo), std::ceil(range.hi)};
      const double sign = random.chance(0.5) ? 1 : -1;
      const Jet image = curve.image(range);
      const auto [slope, offset] = curve.envelope(sign, range, point_in(range, random), 1e-6);
      for (int trial = 0; trial < 30; ++trial) {
        const double t = whole ? std::round(point_in(range, random)) : point_in(range, random);
        const Jet exact = curve.tape().over(t, false);
        if (!exact.total || !exact.value.bounded()) continue;
        const std::string place = fmt::format("curve {} at {} in [{}, {}]", seed, t, range.lo, range.hi);
        ASSERT_FALSE(image.empty || is_empty(meet(image.value, exact.value))) << place;
        ASSERT_LE((exact.value * sign - Interval(t) * slope).lo, offset) << place;
        ASSERT_TRUE(curve.preimage(range, exact.value).contains(t)) << place;
        const Interval tilted = exact.value * sign - Interval(t) * 0.5;
        ASSERT_TRUE(trial > 2 || curve.preimage(range, {tilted.lo, kInfinity}, {sign, 0.5}).contains(t)) << place;
        ++compared;
      }
    }
  }
  EXPECT_GT(compared, 20000);
}

TEST(Lifting, ACurveThatABinarySwitchesStaysBelowItsCuts) {
  Random random(6);
  int compared = 0;
  for (int seed = 0; seed < 500; ++seed) {
    Dag dag(100);
    const Operand z = seed % 2 == 0 ? Operand{0} : Operand{0, -1, 1};
    const Operand f{2, random.between(-2, 2), random.between(-1, 1)};
    Lifting lifting{2, {{.whole = true}, {}, {.operands = {{1}}}, {{Op::kMultiply}, {z, f}}}};
    lifting.quantities[2].curve.emplace(CurveTape(dag, random_curve(dag, 1 + seed % 2, random)), false);
    const std::vector<Interval> ranges{{0, 1}, awkward_range(random), kReals, kReals};
    const Vector v{random.between(0, 1), point_in(ranges[1], random), 0, 0};
    const auto row = switched_cut(lifting, {3, random.chance(0.5) ? 1.0 : -1.0, ranges, v, 1e-6});
    for (int trial = 0; trial < 30 && row; ++trial) {
      const Vector x = lifting.lifted(Vector{1.0 * random.below(2), point_in(ranges[1], random)});
      if (!all_finite(x)) continue;
      ASSERT_EQ(violation(*row, x), 0) << seed;
      ++compared;
    }
  }
  EXPECT_GT(compared, 3000);
}

TEST(Lifting, TheEnvelopeOfAnSCurveIsTheLineFromItsFoot) {
  Dag dag(10);
  const NodeId square = dag.product({{dag.variable(0), 2}});
  Curve hill(CurveTape(dag, dag.verbatim(Op::kDivide, 0, {{{square}, {dag.affine(1, 1, square)}}})), false);
  const Curve::Line line = hill.envelope(1, {0, 4}, 0.3, 1e-9);  // it touches t^2 / (1 + t^2) at 1
  EXPECT_NEAR(line.slope, 0.5, 1e-7);
  EXPECT_NEAR(line.offset, 0, 1e-7);
}

TEST(Lifting, TheRangeOfARatioIsThatOfItsCorners) {
  Random random(5);
  for (int round = 0; round < 300; ++round) {
    const double sign = round % 2 == 0 ? 1 : -1;
    Ratio ratio{0, {random.between(-1, 1)}, {sign}};
    std::vector<Interval> ranges;
    for (int j = 0; j < 4; ++j) {
      ratio.numerator.entries.push_back({j, random.between(-2, 2)});
      ratio.denominator.entries.push_back({j, sign * random.between(-0.1, 2)});
      ranges.push_back(hull(random.between(0, 2), random.between(0, 2)));
    }
    Interval corners = kNothing;
    for (unsigned set = 0; set < 16; ++set) {
      Vector x;
      for (unsigned j = 0; j < 4; ++j) x.push_back((set >> j & 1U) != 0 ? ranges[j].hi : ranges[j].lo);
      const auto value = [&](const Form& form) { return form.constant + activity({form.entries}, x).value(); };
      corners = hull(corners, value(ratio.numerator) / value(ratio.denominator));
    }
    const Interval range = range_of_ratio(ratio, ranges);
    EXPECT_TRUE(range.lo <= corners.lo && corners.hi <= range.hi);
    EXPECT_NEAR(range.width(), corners.width(), 1e-9);
  }
}

}  // namespace
}  // namespace drmax::test
