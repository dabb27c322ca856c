#include <bit>
#include <functional>

#include "tests/expression/audit.h"

namespace drmax::test {
namespace {

using SetFunction = std::function<double(unsigned)>;
using Chance = E (*)(int);

E over_subsets(int n, const SetFunction& f, Chance chance, int first = 0) {
  std::vector<E> terms;
  for (unsigned set = 0; set < 1U << n; ++set) {
    E term = f(set);
    for (int i = 0; i < n; ++i) term = term * ((set >> i & 1) != 0 ? chance(first + i) : 1 - chance(first + i));
    terms.push_back(term);
  }
  return {Op::kSum, terms};
}

double coverage(unsigned set) { return 0.3 * ((set & 0b00111) != 0) + 1.7 * ((set & 0b11100) != 0) + 0.1 * (set & 1); }
double capped(unsigned set) { return std::min(std::popcount(set) / 0.9, 3.1); }

template <class Form>
auto count(const Structure& structure) {
  return std::ranges::count_if(structure.parts.terms,
                               [](const Term& term) { return std::holds_alternative<Form>(term.form); });
}

Question with_integers(const Box& box) {
  Question question = question_on(box);
  question.integer.flip();
  return question;
}

TEST(Subsets, ACoverageTableBecomesItsProducts) {
  for (const Chance chance : {x, contest}) {
    const Structure found = audited(over_subsets(5, coverage, chance), cube(5));
    EXPECT_TRUE(found.submodular);
    EXPECT_EQ(found.concave, chance == contest);
    EXPECT_EQ(found.multilinear, std::vector(5, chance == x));
    EXPECT_EQ(count<ProductForm>(found), 2);
    EXPECT_LE(found.parts.terms.size(), 3);
    EXPECT_LT(found.error, 1e-12);
  }
}

TEST(Subsets, IndependentTablesAreSplit) {
  const auto f = [](unsigned set) { return capped(set & 15) + capped(set >> 4); };
  const Structure found = audited(over_subsets(9, f, x), cube(9));
  EXPECT_TRUE(found.submodular);
  ASSERT_EQ(found.parts.terms.size(), 2);
  EXPECT_EQ(found.parts.terms[0].support.size() * found.parts.terms[1].support.size(), 4 * 5);
}

TEST(Subsets, ATableIsRepairedOnlyForRounding) {
  const auto dented = [](double dent) {
    return [dent](unsigned set) { return capped(set) + (set == 0b101 ? dent : 0); };
  };
  const Structure repaired = audited(over_subsets(6, dented(1e-12), contest), cube(6));
  EXPECT_TRUE(repaired.submodular);
  EXPECT_GT(repaired.error, 1e-12);
  EXPECT_LT(repaired.error, 1e-10);
  EXPECT_FALSE(audited(over_subsets(6, dented(1e-7), x), cube(6)).submodular);
}

TEST(Subsets, CurvedChancesNeedAMonotoneTableAndTheUnitRange) {
  const auto cut = [](unsigned set) { return std::sqrt(std::popcount(set) * (4.0 - std::popcount(set))); };
  EXPECT_TRUE(audited(over_subsets(4, cut, x), cube(4)).submodular);
  EXPECT_FALSE(audited(over_subsets(4, cut, contest), cube(4)).submodular);
  EXPECT_FALSE(audited(over_subsets(5, capped, x), cube(5, 0, 1.01)).submodular);
  EXPECT_FALSE(audited(over_subsets(5, capped, [](int i) { return power(x(i), 1.01); }), cube(5)).submodular);
  EXPECT_TRUE(
      audited(over_subsets(5, capped, [](int i) { return 1 - exponential(-x(i)); }), cube(5, 0, kInfinity)).submodular);
  EXPECT_TRUE(audited(over_subsets(5, capped, [](int i) { return x(i) / 7; }), cube(5, 0, 7)).submodular);
}

TEST(Subsets, ATableNeedOnlyBeSubmodularOnTheBox) {
  const auto f = [](unsigned set) { return set == 7 ? 2.0 : set == 0 ? 0 : 1; };
  EXPECT_TRUE(audited(over_subsets(3, f, x), question_on(cube(3, 0, 0.49), 0)).submodular);
  EXPECT_FALSE(audited(over_subsets(3, f, x), cube(3, 0, 0.51)).submodular);
}

TEST(Subsets, OverlappingSumsWorkAtAnySize) {
  E sum = 0;
  for (int first = 0; first < 40; ++first) sum = sum + over_subsets(5, coverage, contest, first);
  const Structure found = audited(sum, question_on(cube(44)), 3);
  EXPECT_TRUE(found.submodular && found.concave);
  EXPECT_EQ(count<ProductForm>(found), 42);
}

TEST(Subsets, OtherProductsOfTheSameVariablesStayApart) {
  EXPECT_TRUE(audited(over_subsets(4, capped, x) - (1 - x(0)) * (1 - contest(1)), question_on(cube(4), 0)).submodular);
}

TEST(Subsets, ExpandedAndNestedCoverageIsRecognised) {
  const auto [a, b, c] = std::array{contest(0), contest(1), contest(2)};
  EXPECT_EQ(count<ProductForm>(audited(a + b + c - a * b - a * c - b * c + a * b * c, cube(3))), 1);
  const E nested = x(0) + (1 - x(0)) * (x(1) + (1 - x(1)) * (x(2) + (1 - x(2)) * x(3)));
  EXPECT_EQ(count<ProductForm>(audited(nested, question_on(cube(4), 0))), 1);
}

TEST(Binaries, AFunctionOfOneIsALine) {
  const Structure found =
      audited(square(x(0) - x(1)) + exponential(3 * x(2)) - x(0) * x(2) * x(0), with_integers(cube(3)));
  EXPECT_TRUE(found.submodular);
  EXPECT_EQ(found.multilinear, std::vector(3, true));
  EXPECT_TRUE(audited(square(x(0)), with_integers(cube(1, -4, -3))).parts.terms.empty());
  EXPECT_FALSE(audited(square(x(0)), with_integers(cube(1, 0, 2))).submodular);
}

TEST(Binaries, KeepTheirSquaresIfTheClassNeedsThem) {
  EXPECT_TRUE(audited(2 * x(0) * x(1) - square(x(0)) - square(x(1)), with_integers(cube(2))).concave);
}

TEST(Binaries, KeepTheirSquaresIfNothingIsProved) {
  Question question = question_on(cube(2));
  question.integer[0] = true;
  const auto unproved = [&](E curve) { return audited(curve + choose(x(1) < 0.5, 0, 1), question); };
  EXPECT_EQ(unproved(-square(x(0))).function->value(Vector{0.5, 0}), -0.25);
  EXPECT_EQ(unproved(square(x(0))).function->value(Vector{0.5, 0}), 0.5);
}

TEST(Binaries, KeepATinyValue) { audited(ln(exponential(-60 * x(0)) + 1e-30 * x(1)), with_integers(cube(2))); }

// Analyses the expression, and holds H against the formula at one point, with no allowance for ill-conditioning.
Structure exact_at(E expression, const Question& question, const Vector& point) {
  const Formula formula = take(expression);
  Structure found = analyse(formula, question, Limits());
  Audit(formula, question, found).run(20);
  EXPECT_NEAR(found.function->value(point), written_value(formula, question, point), found.error + 1e-12);
  return found;
}

TEST(Folding, KeepsASmallConstantThatHoldsOffASingularity) {
  const Question question = question_on(cube(2, 0, 1e4));
  const Vector top{1e4, 1e4};
  const auto slack = [](double margin) { return 2e4 - x(0) - x(1) + margin; };
  for (const double margin : {1e-20, 1e-12, 1e-9}) {
    EXPECT_TRUE(exact_at(ln(slack(margin)), question, top).submodular);
    EXPECT_TRUE(exact_at(power(slack(margin), 0.1), question, top).submodular);
    EXPECT_TRUE(exact_at(margin / -slack(margin), question, top).submodular);
    EXPECT_TRUE(exact_at(ln(1 - exponential(-x(0)) + margin), question, {0, 0}).submodular);
    EXPECT_TRUE(exact_at(ln((1e4 - x(0) + margin) * (1 + x(1))), question, top).submodular);
    exact_at(choose(x(0) + x(1) < 1, 0.0, ln(slack(margin))), question, top);
  }
  EXPECT_TRUE(audited(-(1 - x(0)) * ln(1 - x(0) + 1e-20), cube(1)).concave);
  EXPECT_TRUE(audited(-(1 - x(0) + 1e-12) * ln(1 - x(0) + 1e-12), cube(1)).concave);
}

TEST(Folding, KeepsWhatStandsBesideALargeBracket) {
  for (const Question& question : {question_on(cube(3)), with_integers(cube(3))}) {
    for (const double large : {1e9, 1e13, 1e17}) {
      EXPECT_TRUE(exact_at(least(x(0), 0.3 + large * (1 - x(1))), question, {1, 1, 0}).concave);
      EXPECT_TRUE(exact_at(least(x(0), 0.3 * x(2) + large * (1 - x(1))), question, {1, 1, 1}).concave);
      EXPECT_TRUE(exact_at(-exponential(large * (x(1) - 1) - 0.3 * x(0)), question, {1, 1, 0}).concave);
    }
  }
}

TEST(Folding, ASumThatIsKeptMayRepeatASummand) {
  const E twice = root(x(1)) + root(x(1));
  const Structure found = audited(absolute(1e8 * (1 - x(0)) + twice), cube(2));
  double sum = found.parts.constant + found.parts.linear[0];
  for (const Term& term : found.parts.terms) sum += term.function->value(Vector(term.support.size(), 1));
  EXPECT_NEAR(sum, 2, 1e-6);
}

TEST(Guards, GoIfBothBranchesAgreeAtTheBound) {
  const auto guarded = [](double from, double value) { return choose(from < x(0), -x(0) * ln(x(0)), value); };
  const Structure exact = audited(guarded(0, 0), cube(1));
  EXPECT_TRUE(exact.concave);
  EXPECT_EQ(exact.error, 0);
  const Structure close = audited(3 * guarded(1e-10, 0), cube(1));
  EXPECT_TRUE(close.concave);
  EXPECT_GE(close.error, 3e-10 * std::log(1e10));
  EXPECT_FALSE(audited(guarded(0, 1e-4), cube(1)).concave);
  EXPECT_FALSE(audited(guarded(1e-3, 0), cube(1)).concave);
  EXPECT_FALSE(audited(choose(0 < x(0), ln(x(0)), 0), cube(1)).concave);
  EXPECT_TRUE(audited(choose(E(Op::kEqual, {x(1) + x(0), 0}), 0, root(x(0) + x(1))), cube(2)).submodular);
}

TEST(Guards, GoAtAnyDepthAndAsMaximaToo) {
  const auto entropy = [](double floor) {
    return -x(0) * ln(greatest(x(0), floor)) + root(greatest(floor * floor, x(1)));
  };
  const Structure found = audited(entropy(1e-6), cube(2));
  EXPECT_TRUE(found.concave);
  EXPECT_GE(found.error, 1e-6);
  EXPECT_FALSE(audited(entropy(1e-3), cube(2)).concave);
  EXPECT_FALSE(audited(ln(greatest(x(0), 1e-12)), cube(1)).concave);
  const E s = 2 - x(0) - x(1);
  EXPECT_TRUE(audited(-s * ln(greatest(s, 1e-12)), cube(2)).submodular);
  const auto safe_root = [](int i, double at_zero) { return choose(0 < x(i), root(x(i)), at_zero); };
  EXPECT_TRUE(audited(-(1 - safe_root(0, 0)) * (1 - safe_root(1, 0)), cube(2)).submodular);
  EXPECT_FALSE(audited(-(1 - safe_root(0, 1e-3)) * (1 - safe_root(1, 0)), cube(2)).submodular);
}

TEST(Ridges, AreProvedInOneDimension) {
  const auto huber = [](double slope) {
    const E s = 0.3 * x(0) + (x(1) - 0.2) / 3 - x(2);
    return -choose(absolute(s) <= 0.25, square(s), slope * (absolute(s) - 0.25) + 0.0625);
  };
  EXPECT_TRUE(audited(huber(0.5), cube(3)).concave);
  EXPECT_FALSE(audited(huber(0.499), cube(3)).concave);
  const auto damped = [](double share) { return (1 + x(0) + share * x(1)) * exponential(-0.1 * (x(0) + x(1))); };
  EXPECT_TRUE(audited(damped(1), cube(2)).concave);
  EXPECT_FALSE(audited(damped(1.01), cube(2)).concave);
  EXPECT_FALSE(audited(choose(1 <= x(0) / 49, 100, root(x(0))), cube(1, 0, 49)).concave);  // 49 * (1 / 49) < 1
}

TEST(Rounding, ALinearFormKeepsItsZeroAtTheCorner) {
  for (int k = 1; k < 30; ++k) {
    const Box box{{0.1 * k, 0.7}, {5, 5}};
    const E s = (x(0) - box.lower[0]) / 3 + 0.9 * (x(1) - 0.7);
    const Structure found = audited(power(s, 0.1) + s * ln(0.3 / s), question_on(box, 0), 5);
    EXPECT_TRUE(found.submodular);
    EXPECT_EQ(found.parts.terms.at(0).function->value(box.lower), 0);
  }
}

TEST(Rounding, SoDoesACoverageFunction) {
  for (int k = 1; k < 30; ++k) {
    const Box box{{0.1 * k, 0.7}, {3.5, 4}};
    const E covered = 1 - (1 - (x(0) - box.lower[0]) / 3.7) * (1 - 0.3 * (x(1) - 0.7));
    const Structure found = audited(power(covered, 0.1), question_on(box, 0), 5);
    EXPECT_TRUE(found.submodular) << k;
    EXPECT_EQ(found.function->value(box.lower), 0) << k;
  }
}

TEST(Terms, EqualOnesAndThoseOfOneVariableAreMerged) {
  const Structure found =
      audited(ln(1 + x(0) + x(1)) + root(x(2)) + 2 * ln(x(1) + 1 + x(0)) - square(x(2)) + 5 * x(0), cube(3));
  ASSERT_EQ(found.parts.terms.size(), 2);
  EXPECT_EQ(found.parts.linear, (Vector{5, 0, 0}));
}

TEST(Terms, TheLogarithmOfAProductIsSplit) {
  const Structure found = audited(ln(2 * x(0) * square(x(1)) * (1 + x(2))), cube(3));
  EXPECT_TRUE(found.submodular && found.concave);
  EXPECT_EQ(found.parts.terms.size(), 3);
}

TEST(Terms, AQuadraticIsOneForm) {
  const Structure found = audited(-(1 + x(0)) * (x(1) + x(2)) - square(x(1)) - square(x(3)), cube(4));
  EXPECT_EQ(count<QuadraticForm>(found), 1);
  EXPECT_EQ(found.parts.terms.size(), 2);
  EXPECT_EQ(found.multilinear, (std::vector{true, false, true, false}));
}

TEST(Terms, FactorsShareTheirCurves) {
  const Structure found = audited(1 - (1 - contest(0)) * (1 - contest(1)) - (1 - contest(0)) * (1 - x(2)), cube(3));
  const auto factors = [&](int k) { return std::get<ProductForm>(found.parts.terms.at(k).form).factors; };
  EXPECT_EQ(factors(0)[0].curve, factors(1)[0].curve);
  EXPECT_NE(factors(0)[1].curve == nullptr, factors(1)[1].curve == nullptr);
}

TEST(Terms, WhatIsNotUnderstoodComesLast) {
  const E difference = E(Op::kOpaque, {x(1)}) - E(Op::kOpaque, {x(1)});
  const Structure found = audited(difference + root(x(0)) + square(x(2)), cube(3));
  EXPECT_FALSE(found.function || found.submodular || found.concave);
  ASSERT_EQ(found.parts.terms.size(), 2);
  EXPECT_TRUE(found.parts.terms[0].concave);
  EXPECT_EQ(found.parts.terms[1].function, nullptr);
  EXPECT_EQ(found.parts.terms[1].support, (std::vector{1, 2}));
}

TEST(Rounding, ItsTracesAreDroppedAndCounted) {
  const Structure found = audited(0.1 * x(0) * x(1) + 0.2 * x(0) * x(1) - 0.3 * x(0) * x(1) - x(1) * x(2), cube(3));
  EXPECT_TRUE(found.submodular);
  EXPECT_GT(found.error, 0);
  EXPECT_FALSE(audited(1e20 * x(0) * x(1) + x(0) * x(1) - 1e20 * x(0) * x(1), question_on(cube(2)), 0).submodular);
}

TEST(Rounding, ASingularConcaveQuadraticIsStiffened) {
  const Vector a{0.3, -0.7, 1.1};
  E sum = 0;
  for (int i = 0; i < 9; ++i) sum = sum - a[i / 3] * a[i % 3] * x(i / 3) * x(i % 3);
  const Structure found = audited(sum, cube(3));
  EXPECT_TRUE(found.concave);
  EXPECT_GT(found.error, 0);
  EXPECT_LT(found.error, 1e-12);
}

TEST(Rounding, AProductFarFromTheOriginKeepsItsDigits) {
  const Structure found = audited(-(x(0) - 1e6) * (x(1) - 1e6), cube(2, 1e6, 1e6 + 1));
  EXPECT_TRUE(found.submodular);
  EXPECT_NEAR(found.function->value(Vector{1e6 + 0.1, 1e6 + 0.3}), -0.03, 1e-9);
}

TEST(Questions, SignReflectionAndFixedVariablesCount) {
  Question question = question_on({{0, -1, 2}, {1, 0, 2}});
  question.sign = -1;
  question.direction[1] = -1;
  EXPECT_TRUE(audited(-x(0) * x(1) * x(2) + square(x(0)) * (x(2) - 1), question).submodular);
}

TEST(Size, ChainsMayBeDeep) {
  constexpr int kDepth = 100'000;
  E sum = 0;
  for (int k = 0; k < kDepth; ++k) sum = sum + ln(1 + k + x(k % 50));
  EXPECT_TRUE(audited(sum, question_on(cube(50)), 1).concave);
  E nest = x(0) + x(1);
  for (int k = 0; k < kDepth; ++k) nest = root(1 + nest);
  EXPECT_TRUE(audited(nest, question_on(cube(2)), 1).submodular);
}

TEST(Size, SharingDoesNotBlowUp) {
  E doubled = x(0) + x(1);
  E prefix = 0;
  E sum = 0;
  for (int k = 0; k < 200; ++k) doubled = 0.5 * (doubled + doubled);
  for (int k = 0; k < 5000; ++k) sum = sum + ln(1 + (prefix = prefix + x(k)));
  const Structure found = audited(sum + root(doubled), question_on(cube(5000)), 0);
  EXPECT_TRUE(found.submodular && found.concave);
  EXPECT_NEAR(found.function->value(Vector(5000, 1)), std::lgamma(5002) + std::sqrt(2), 1e-7);
}

TEST(Limits, AnInterruptHalts) {
  Limits limits;
  limits.interrupt();
  EXPECT_THROW((void)analyse(take(root(x(0))), question_on(cube(1)), limits), Halt);
}

}  // namespace
}  // namespace drmax::test
