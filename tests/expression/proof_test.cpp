// Each rule of proof, with functions that it covers and functions just outside it.
#include <numbers>

#include "tests/expression/audit.h"

namespace drmax::test {
namespace {

std::string classes(E expression, const Box& box, double effort) {
  const Structure structure = audited(expression, question_on(box, effort));
  return structure.submodular ? (structure.concave ? "both" : "DR") : (structure.concave ? "concave" : "none");
}

std::string by_rules(E expression, const Box& box = cube(3)) { return classes(expression, box, 0); }
std::string by_any_means(E expression, const Box& box = cube(3)) { return classes(expression, box, 1); }

E call(Op op, E argument) { return {op, {argument}}; }

TEST(Rules, SumsNeedNonNegativeWeights) {
  EXPECT_EQ(by_rules(2 * ln(1 + x(0)) + root(x(1)) - 3 * x(2) + 7), "both");
  EXPECT_EQ(by_any_means(2 * ln(1 + x(0)) - 1e-6 * root(x(1))), "none");
  EXPECT_EQ(by_rules(7), "both");
}

TEST(Rules, AConcaveFunctionOfALinearFormNeedsCoefficientsOfOneSign) {
  EXPECT_EQ(by_rules(ln(1 + x(0) + 2 * x(1))), "both");
  EXPECT_EQ(by_rules(-exponential(-x(0) - 2 * x(1))), "both");
  EXPECT_EQ(by_any_means(ln(2 + x(0) - 1e-6 * x(1))), "concave");
}

TEST(Rules, AConcaveRisingFunctionKeepsAMonotoneDrFunctionDr) {
  EXPECT_EQ(by_rules(root(1 - (1 - x(0)) * (1 - x(1)))), "DR");
  EXPECT_EQ(by_any_means(-square(1 - (1 - x(0)) * (1 - x(1)))), "none");
  EXPECT_EQ(by_any_means(ln(0.01 + x(0) + x(1) - 2 * x(0) * x(1)), cube(2)), "DR");  // its cross derivative is negative
  EXPECT_EQ(by_any_means(root(3 + x(0) - x(1) - 0.01 * x(0) * x(1))), "concave");
}

TEST(Rules, ProductsNeedConvexNonNegativeFactorsOfOneDirection) {
  EXPECT_EQ(by_rules(-(1 - x(0)) * (1 - x(1)) * (1 - x(2))), "DR");
  EXPECT_EQ(by_rules((x(0) - 1) * (x(1) - 1) * (x(2) - 1)), "DR");
  EXPECT_EQ(by_rules(-(1 + x(0) + square(x(0))) * (1 + x(1) + square(x(1))), cube(2, 0, 5)), "DR");
  EXPECT_EQ(by_rules(-x(0) * x(1) * x(2), cube(3, 0, kInfinity)), "DR");
  EXPECT_EQ(by_any_means(-(1 - x(0)) * (1 - x(1)) * (1 - x(2)), cube(3, 0, 1.000001)), "none");
  EXPECT_EQ(by_any_means(-(1 - x(0)) * (1 - x(1)) * x(2)), "none");
  EXPECT_EQ(by_any_means(-(1 - power(x(0), 1.01)) * (1 - x(1)) * (1 - x(2))), "none");
}

TEST(Rules, AFactorMayMissZeroByRoundingAlone) {
  EXPECT_EQ(by_rules(-(1 - x(0) / 10) * (1 - 0.1 * x(1)) * (1 - x(2) / 10), cube(3, 0, 10)), "DR");
  EXPECT_EQ(by_rules(root(1 - 0.1 * x(0)), cube(1, 0, 10)), "both");
  EXPECT_EQ(by_any_means(root(1 - 0.1 * x(0)), cube(1, 0, 10 + 1e-13)), "none");
}

TEST(Rules, ProductsOfLogConvexFactorsAreConvex) {
  EXPECT_EQ(by_rules(1 - (1 - contest(0)) * (1 - contest(1)) * (1 - 0.9 * contest(2))), "both");
  EXPECT_EQ(by_rules(1 - power(0.7, x(0)) * power(0.9, x(1)), cube(2, 0, kInfinity)), "both");
  EXPECT_EQ(by_rules(-power(0.7, x(0)) * power(1.1, x(1))), "concave");
  EXPECT_EQ(by_rules(-1 / ((1 + x(0)) * (1 + x(1)))), "both");
  EXPECT_EQ(by_any_means(-(1 - 1.35 * contest(0)) * (1 - 1.35 * contest(1))), "DR");
}

TEST(Rules, TheLogarithmOfALogConvexFunctionIsConvex) {
  EXPECT_EQ(by_rules(-ln(exponential(x(0)) + 2 * exponential(x(1) - x(2)))), "concave");
  EXPECT_EQ(by_rules(-ln(1 + exponential(x(0) + x(1)))), "both");
  EXPECT_EQ(by_any_means(-ln(exponential(x(0) + x(1)) - 1e-3)), "none");
}

TEST(Rules, FractionsHaveTheShapeOfAReciprocal) {
  EXPECT_EQ(by_rules(contest(0), cube(1, 0, kInfinity)), "both");
  EXPECT_EQ(by_rules(root(contest(0))), "both");
  EXPECT_EQ(by_rules(3 * (x(0) + x(1)) / (1 + 2 * x(0) + 2 * x(1))), "both");
  EXPECT_EQ(by_any_means((x(0) + 0.4001) / (x(0) + 0.4)), "none");
  EXPECT_EQ(by_any_means(contest(0), cube(1, -0.5, 1)), "none");
  EXPECT_EQ(by_any_means((x(0) + 0.1 * x(1)) / (1 + x(0) + x(1))), "none");
}

TEST(Rules, TheLogisticCurveIsConcaveFromItsInflectionOn) {
  EXPECT_EQ(by_rules(1 / (1 + exponential(-x(0) - x(1))), cube(2, 0, kInfinity)), "both");
  EXPECT_EQ(by_rules(exponential(x(0)) / (1 + exponential(x(0)))), "both");
  EXPECT_EQ(by_any_means(1 / (1 + exponential(1e-6 - x(0)))), "none");
}

TEST(Rules, AFlatLogisticCurveIsNotZero) {
  const auto two = [] { return (2 + 2 * exponential(x(0))) / (1 + exponential(x(0))); };
  EXPECT_EQ(by_any_means(two() * square(x(1) - 0.4) * x(2)), "none");
  EXPECT_EQ(by_any_means(greatest(two(), 3 * x(1))), "none");
}

TEST(Rules, GeometricMeansAreConcave) {
  EXPECT_EQ(by_rules(power(x(0), 0.3) * power(x(1), 0.7)), "concave");
  EXPECT_EQ(by_rules(root(2 * x(0) * (1 + x(1) - x(2)))), "concave");
  EXPECT_EQ(by_any_means(power(x(0), 0.3) * power(x(1), 0.7001)), "none");
}

TEST(Rules, AGeometricMeanGoesByTheSizesOfItsFactors) {
  const Box box{{0, -1, -1}, {1, 0, 0}};
  EXPECT_EQ(by_rules(root(x(0) * -x(1)), box), "concave");
  EXPECT_EQ(by_rules(power(x(0) * x(1) * x(2), 0.3), box), "concave");
  EXPECT_EQ(by_any_means(power(x(0) * -x(1), 0.6), box), "none");
  EXPECT_EQ(by_any_means(-root(x(0) * -x(1)) + ln(1 + x(0)), box), "none");
}

TEST(Rules, RelativeEntropyIsConvex) {
  EXPECT_EQ(by_rules(-x(0) * (ln(x(0) / (x(0) + x(1) + x(2))) - 3)), "concave");
  EXPECT_EQ(by_rules((x(0) + x(1)) * ln(2 * root(x(2)) / (x(0) + x(1)))), "concave");
  EXPECT_EQ(by_any_means(-x(0) * ln(x(0) / (1 + square(x(1))))), "none");
  EXPECT_EQ(by_any_means(-x(0) * ln(x(2) / x(1))), "none");
}

TEST(Rules, ALargeSparseQuadraticIsFactorised) {
  for (const double diagonal : {6.001, 5.99}) {
    std::vector<E> monomials;
    for (int i = 0; i < 3000; ++i)
      monomials.insert(monomials.end(), {-diagonal * square(x(i)), 8 * x(i) * x(i + 1), -2 * x(i) * x(i + 2)});
    monomials.insert(monomials.end(),
                     {-diagonal * square(x(3000)), -diagonal * square(x(3001)), 8 * x(3000) * x(3001)});
    EXPECT_EQ(analyse(take({Op::kSum, monomials}), question_on(cube(3002), 0), Limits()).concave, diagonal > 6);
  }
}

TEST(Moduli, LeaveTheQuadraticConcaveAndAreZeroIfItIsSingular) {
  for (const double apart : {1.0, 1e-2, 1e-5, 0.0}) {
    Question question = question_on(cube(2, -kInfinity, kInfinity));
    question.wants_moduli = true;
    const Vector m =
        audited(-square(x(0) + 100 * x(1) - 1) - square(x(0) + 100 * (1 + apart) * x(1)), question).parts.moduli;
    const long double b = 100 * (1 + apart);
    EXPECT_GE((2 - static_cast<long double>(m[0])) * (1e4 + b * b - m[1]), (100 + b) * (100 + b));
    EXPECT_EQ(m[0] > 0 && m[1] > 0, apart > 0);
  }
}

TEST(Refutations, NameTheEntryOrTheDirection) {
  const Refutations mixed = audited(x(0) * x(1) - 0.1 * square(x(0)) - square(x(1)), cube(2)).refuted;
  ASSERT_TRUE(mixed.submodular && mixed.concave);
  EXPECT_EQ(std::pair(mixed.submodular->first, mixed.submodular->second), std::pair(0, 1));
  EXPECT_EQ(mixed.concave->first, -1);
  const Refutations bent = audited(-square(exponential(x(0)) - 2), cube(1, -100, 100)).refuted;
  ASSERT_TRUE(bent.submodular && bent.concave);
  EXPECT_LT(bent.concave->at[0], 0);
}

TEST(Refutations, NeedMoreThanRoundingAndTheWholeSum) {
  const auto unproved = [] { return least(x(2), 0.5) + greatest(x(2), 0.5); };
  EXPECT_FALSE(
      audited((0.1 * x(0) * x(1) + 0.2 * x(0) * x(1) - 0.3 * x(0) * x(1)) + unproved(), cube(3)).refuted.submodular);
  const Structure helped =
      audited(0.1 * square(x(0) + x(1)) * x(0) - exponential(2 * (x(0) + x(1))) + unproved(), cube(3));
  EXPECT_FALSE(helped.refuted.submodular);
  EXPECT_TRUE(helped.rest_needs_others);
}

TEST(Rules, NormsAreConvex) {
  EXPECT_EQ(by_rules(-root(1 + square(x(0) - x(1)) + 2 * square(x(2) - 0.5))), "concave");
  EXPECT_EQ(by_any_means(-power(square(x(0)) + square(x(1)), 0.499)), "none");
  EXPECT_EQ(by_any_means(-root(square(1 + x(0)) + square(1 + x(1)) - 0.01)), "none");
}

TEST(Rules, QuadraticsGoByTheirSignsOrTheirMatrix) {
  EXPECT_EQ(by_rules(3 * x(0) - 4 * x(0) * x(1), cube(2, -kInfinity, kInfinity)), "DR");
  EXPECT_EQ(by_rules(square(x(0) - x(1)) - square(x(0) + x(1))), "DR");
  EXPECT_EQ(by_rules(-square(x(0)) - 5 * square(x(1)) + 4.47 * x(0) * x(1)), "concave");
  EXPECT_EQ(by_any_means(-square(x(0)) - 5 * square(x(1)) + 4.4722 * x(0) * x(1)), "none");
  EXPECT_EQ(by_rules(-square(x(0)) - square(x(1)) - x(0) * x(1)), "both");
  EXPECT_EQ(by_any_means(-x(0) * x(1) + 1e-9 * x(1) * x(2)), "none");
  EXPECT_EQ(by_any_means(-x(0) * x(1) + 1e-9 * square(x(1))), "none");
}

TEST(Rules, MinimaAreConcaveAndDrIfTheirKinksAreOrdered) {
  EXPECT_EQ(by_rules(least(1, x(0) + x(1))), "both");
  EXPECT_EQ(by_rules(E(Op::kMin, {x(0) + x(1), 0.3 + 0.5 * x(0) + 0.7 * x(1), 1.2})), "both");
  EXPECT_EQ(by_rules(least(0.8, 1 - (1 - x(0)) * (1 - x(1)))), "DR");
  EXPECT_EQ(by_any_means(least(x(0) + x(1), 0.3 + 0.5 * x(0) + 1.001 * x(1))), "concave");
  EXPECT_EQ(by_any_means(least(0.8, x(0) + x(1) - 2 * x(0) * x(1))), "none");
  EXPECT_EQ(by_any_means(greatest(0.001, x(0))), "none");
  EXPECT_EQ(by_rules(greatest(0, x(0)) - greatest(0, x(1) - 0.5)), "both");
}

TEST(Rules, AKinkCountsEvenOnTheFaceBetweenTwoBoxes) {
  EXPECT_EQ(by_rules(-absolute(x(0) + x(1) - 0.3)), "both");
  EXPECT_EQ(by_rules(absolute(x(0))), "both");
  for (const double kink : {0.3, 0.5, 0.25}) {
    EXPECT_EQ(by_any_means(1e-6 * absolute(x(0) - kink) - square(x(0))), "none");
    EXPECT_EQ(by_any_means(1e-6 * greatest(x(0) + x(1), 2 * kink) - square(x(0) + x(1))), "none");
  }
}

TEST(Rules, ASingularityMayLieOnTheBoundaryButNotInside) {
  EXPECT_EQ(by_rules(ln(x(0)) + power(x(1), 0.3) - 2 / x(2), cube(3, 0, kInfinity)), "both");
  EXPECT_EQ(by_rules(-x(0) * ln(x(0)) + (x(1) - 1) * ln(1 - x(1)) + x(2) * ln(1 / x(2))), "both");
  EXPECT_EQ(by_rules(x(0) * (1 - ln(x(0))) - x(1) * ln(x(1) / 3)), "both");
  EXPECT_EQ(by_any_means(-power(x(0), -2), cube(1, -1, 1)), "none");
  EXPECT_EQ(by_any_means(ln(square(x(0))), cube(1, -1, 1)), "none");
  EXPECT_EQ(by_any_means(root(absolute(x(0))), cube(1, -1, 1)), "none");
  EXPECT_EQ(by_any_means(ln(3 - x(0) - x(1)), cube(2, 0, 2)), "none");
  EXPECT_EQ(by_any_means(-call(Op::kTan, x(0)), cube(1, 0, 1.6)), "none");
}

TEST(Rules, ElementaryFunctionsAreConcaveOnTheirOwnStretches) {
  for (const Op op : {Op::kSin, Op::kCos, Op::kAcos, Op::kAtan, Op::kTanh, Op::kAsinh, Op::kLog10}) {
    EXPECT_EQ(by_rules(call(op, x(0))), "both") << static_cast<int>(op);
    EXPECT_EQ(by_any_means(call(op, x(0)), cube(1, op == Op::kCos ? -1.58 : -1e-3, 1)), "none") << static_cast<int>(op);
  }
  for (const Op op : {Op::kTan, Op::kAsin, Op::kSinh, Op::kAtanh}) {
    EXPECT_EQ(by_rules(-call(op, x(0))), "both") << static_cast<int>(op);
    EXPECT_EQ(by_any_means(-call(op, x(0)), cube(1, -1e-3, 1)), "none") << static_cast<int>(op);
  }
  EXPECT_EQ(by_rules(call(Op::kSin, x(0)), cube(1, 0, std::numbers::pi)), "both");
  EXPECT_EQ(by_rules(call(Op::kAcosh, 1 + x(0)) - call(Op::kCosh, x(1) - 0.5)), "both");
}

TEST(Rules, StepsAreNeverProved) {
  EXPECT_EQ(by_any_means(call(Op::kFloor, x(0) / 49), cube(1, 0, 49)), "none");  // 49 * (1 / 49) < 1
  EXPECT_EQ(by_rules(call(Op::kFloor, x(0) / 49), cube(1, 0, 48)), "both");
  EXPECT_EQ(by_any_means(0.5 < x(0)), "none");
  EXPECT_EQ(by_any_means(choose(E(Op::kEqual, {x(0), 0.3}), 1, -square(x(0)))), "none");
}

TEST(Rules, NothingIsClaimedOfWhatIsNotANumber) {
  EXPECT_EQ(by_any_means(ln(-1) + x(0)), "none");
  EXPECT_EQ(by_any_means(x(0) / 0), "none");
  EXPECT_EQ(by_any_means(root(x(0)) * kInfinity), "none");
}

TEST(Intervals, ProveCurvesThatNoRuleCovers) {
  const auto damped = [] { return x(0) * exponential(-x(0)); };
  EXPECT_EQ(by_rules(damped(), cube(1, 0, 1.999)), "none");
  EXPECT_EQ(by_any_means(damped(), cube(1, 0, 1.999)), "both");
  EXPECT_EQ(by_any_means(damped(), cube(1, 0, 2.001)), "none");
  EXPECT_EQ(by_any_means(-x(0) * ln(x(0) + 1e-9)), "both");
  EXPECT_EQ(by_any_means(power(x(0), 3) - 3 * square(x(0))), "both");
}

TEST(Intervals, HandProvedCurvesBackToTheRules) {
  const auto chance = [](int i) { return 2 * x(i) * exponential(-x(i)); };
  EXPECT_EQ(by_any_means(1 - (1 - chance(0)) * (1 - chance(1)) * (1 - chance(2)), cube(3, 0, 0.999)), "DR");
  EXPECT_EQ(by_any_means(1 - (1 - chance(0)) * (1 - chance(1)), cube(2, 0, 1.01)), "none");
}

TEST(Intervals, AcceptPiecesThatMeetWithFallingSlopes) {
  EXPECT_EQ(by_any_means(choose(x(0) < 0.3, x(0), 0.15 + 0.5 * x(0))), "both");
  EXPECT_EQ(by_any_means(choose(x(0) < 0.3, x(0), 0.15 + 1e-10 + 0.5 * x(0))), "none");
  EXPECT_EQ(by_any_means(choose(x(0) < 0.3, x(0), 0.15 - 1e-10 + 0.5 * x(0))), "none");
  EXPECT_EQ(by_any_means(choose(0.3 <= x(0), x(0), 0.15 + 0.5 * x(0))), "none");
  const auto huber = [](double slope) {
    return -choose(absolute(x(0)) <= 0.7, square(x(0)) / 2, slope * (absolute(x(0)) - 0.7) + 0.245);
  };
  EXPECT_EQ(by_any_means(huber(0.7), cube(1, -2, 3)), "both");
  EXPECT_EQ(by_any_means(huber(0.7 - 1e-9), cube(1, -2, 3)), "none");
}

TEST(Intervals, ASteepBranchHidesNoJump) {
  EXPECT_EQ(by_any_means(choose(x(0) < 0.5, x(0), 0.5 - 1e6 * (x(0) - 0.5))), "both");
  EXPECT_EQ(by_any_means(choose(x(0) < 0.5, x(0), 0.51 - 1e12 * (x(0) - 0.5))), "none");
  EXPECT_EQ(by_any_means(choose(x(0) < 0.5, -1e14 * square(x(0) - 0.5), x(0) - 0.5)), "none");
}

TEST(Intervals, LetOneTermMakeUpForAnother) {
  EXPECT_EQ(by_any_means(ln(1 + x(0) + x(1)) + 0.11 * x(0) * x(1)), "DR");
  EXPECT_EQ(by_any_means(ln(1 + x(0) + x(1)) + 0.223 * x(0) * x(1)), "none");
  EXPECT_EQ(by_any_means(root(x(0) + x(1) + x(2)) + 0.01 * square(x(0))), "DR");
  EXPECT_EQ(by_any_means(ln(1 + x(0)) + ln(1 + x(1)) + 0.24 * x(0) * x(1)), "concave");
  EXPECT_EQ(by_any_means(ln(1 + x(0)) + ln(1 + x(1)) + 0.2501 * x(0) * x(1)), "none");
}

TEST(Intervals, ATermWithOutsideVariablesCannotMakeUpForConcavity) {
  EXPECT_EQ(by_any_means(0.01 * exponential(x(0)) + ln(3 + x(0) - x(1))), "none");
}

// The largest rise of a partial derivative from the lower corner of the box to the upper.
double largest_rise(const Function& f, const Box& box) {
  Vector low(box.size());
  Vector high(box.size());
  f.evaluate(box.lower, low);
  f.evaluate(box.upper, high);
  return std::transform_reduce(
      high.begin(), high.end(), low.begin(), 0.0, [](double a, double b) { return std::max(a, b); }, std::minus());
}

TEST(Suspects, TheFirstHoldsANeedle) {
  const Structure found = audited(2 * exponential(-square((x(0) - 0.83) / 1e-5)) - square(x(0) - 0.2), cube(1));
  ASSERT_FALSE(found.submodular || found.concave || found.suspects.empty());
  EXPECT_NEAR(found.suspects[0].middle(0), 0.83, 5e-5);
  EXPECT_GT(largest_rise(*found.function, found.suspects[0]), 100);
}

TEST(Suspects, TheFirstHoldsABumpBesideAnEndlessKink) {
  const E bump = exponential(-1e8 * (square(x(0) - 0.3) + square(x(1) - 1.6)));
  const Structure found = audited(ln(1 + x(0)) + root(x(1)) + least(x(0), x(1)) + bump, cube(3, 0, 3));
  ASSERT_FALSE(found.submodular || found.concave || found.suspects.empty());
  EXPECT_NEAR(found.suspects[0].middle(0), 0.3, 1e-3);
  EXPECT_NEAR(found.suspects[0].middle(1), 1.6, 1e-3);
  EXPECT_TRUE(found.suspects[0].fixed(2));
}

TEST(Suspects, TheFirstHoldsABumpWithKinks) {
  const E tent = greatest(0, 1 - absolute(x(0) - 0.31) / 2e-5) * exponential(-square((x(1) - 0.26) / 2e-5));
  const Structure found = audited(ln(1 + x(0) + x(1) + x(2)) + 1e-4 * tent, cube(3));
  ASSERT_FALSE(found.suspects.empty());
  EXPECT_NEAR(found.suspects[0].middle(0), 0.31, 1e-4);
  EXPECT_NEAR(found.suspects[0].middle(1), 0.26, 1e-4);
}

TEST(Suspects, AreFiniteAndSurroundAJump) {
  const Structure found = audited(choose(x(0) < 700.1, 0, 1e-3) + root(x(0)), cube(1, 0, kInfinity));
  ASSERT_FALSE(found.suspects.empty());
  EXPECT_LT(found.suspects[0].lower[0], 700.1);
  EXPECT_GT(found.suspects[0].upper[0], 700.1);
  for (const Box& suspect : found.suspects) EXPECT_LT(suspect.width(0), 1);
}

}  // namespace
}  // namespace drmax::test
