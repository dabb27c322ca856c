// The formula as it was written: its values as one variable moves, and where it has none.
#include "solver/expression/evaluator/written.h"

#include "solver/expression/proof/ranges.h"
#include "solver/expression/proof/undefined.h"
#include "tests/expression/audit.h"
#include "tests/expression/random_expression.h"

namespace drmax::test {
namespace {

TEST(Written, GainsAndMovesAgreeWithWholeEvaluations) {
  int compared = 0;
  for (int seed = 0; seed < random_formulas() / 4; ++seed) {
    RandomExpressions random(seed, 3);
    std::vector<E> summands;
    for (int k = 0; k < 1 + seed % 12; ++k) summands.push_back(random.expression(2));
    const Formula formula = take({Op::kSum, summands});
    Vector x{0.5, 0.5, 0.5};
    WrittenFormula written(formula, x);
    for (int step = 0; step < 6; ++step) {
      const int i = random.below(3);
      const double before = written.value();
      x[i] = random.one_of({0.0, 0.25, 0.7, 1.0});
      const double gain = written.gain(i, x[i]);
      written.move(i, x[i]);
      const double value = written_value(formula, question_on(cube(3)), x);
      ASSERT_EQ(std::isnan(written.value()), std::isnan(value)) << seed;
      if (!(std::abs(before) + std::abs(value) < 1e6)) break;
      EXPECT_NEAR(written.value(), value, 1e-8) << seed;
      EXPECT_NEAR(gain, value - before, 1e-8) << seed;
      ++compared;
    }
  }
  EXPECT_GT(compared, random_formulas() / 4);
}

TEST(Written, AGainCostsOnlyTheTermsOfItsVariable) {
  std::vector<E> terms;
  for (int i = 0; i < 1000; ++i) terms.push_back(1 - (1 - x(i) / 2) * (1 - x(i + 1) / 2));
  const Formula formula = take({Op::kSum, terms});
  WrittenFormula written(formula, Vector(1001));
  EXPECT_EQ(written.gain(500, 1), 1);
  EXPECT_LT(written.work(), written.size() / 100);
}

TEST(Domains, NoSampleContradictsWhatTheRangesShow) {
  int undefined = 0;
  int defined = 0;
  for (int seed = 0; seed < 2 * random_formulas(); ++seed) {
    RandomExpressions random(seed, 2);
    const Formula formula = take(random.expression(1 + random.below(3)));
    Box box{{random.one_of({-2.0, -1.0, 0.0}), 0}, {0, random.one_of({0.0, 0.5})}};
    const bool nowhere = surely_undefined(formula, box);
    const bool everywhere = Ranges(formula.graph, box).is_defined(formula.root);
    undefined += nowhere ? 1 : 0;
    defined += everywhere ? 1 : 0;
    for (int k = 0; k < 25 && (nowhere || everywhere); ++k) {
      const Vector point{box.lower[0] * (k % 5) / 4, box.upper[1] * std::floor(k / 5.0) / 4};
      EXPECT_EQ(std::isnan(written_value(formula, question_on(box), point)), nowhere)
          << as_text(formula.graph, formula.root);
    }
  }
  EXPECT_GT(undefined, random_formulas() / 20);
  EXPECT_GT(defined, random_formulas() / 2);
}

}  // namespace
}  // namespace drmax::test
