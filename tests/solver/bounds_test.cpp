// Every inequality that a bound rests on, tried at random points of random boxes.
#include <gtest/gtest.h>

#include "solver/bounds/contraction.h"
#include "solver/bounds/peaks.h"
#include "solver/lp/lp.h"
#include "solver/model/rows.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"
#include "solver/terms/overestimator.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

constexpr int kSeeds = 150;
constexpr int kPoints = 30;
constexpr double kSlack = 1e-12;  // for the rounding of the tests' own arithmetic

std::vector<bool> random_flags(int size, double share, Random& random) {
  std::vector<bool> flags(size);
  for (int i = 0; i < size; ++i) flags[i] = random.chance(share);
  return flags;
}

// The true values of a cutter's own columns at x.
using OwnColumns = std::function<Vector(const Box& box, Point x)>;

Vector no_columns(const Box& /*box*/, Point /*x*/) { return {}; }

// Separates at random points, then checks each cut, and each cut made again for a smaller box, at true points.
// Returns the number of cuts.
int check_cuts(std::unique_ptr<Cutter> (*make)(const Site&), Term term, int size, Random& random,
               const OwnColumns& own_columns = no_columns) {
  Model model = model_of(std::move(term), size);
  model.integer = random_flags(size, std::array{0.0, 0.5, 1.0}[random.below(3)], random);
  const Box outer = random.chance(0.3) ? cube(size, 1) : model.box;
  Box box = random.chance(0.3) ? outer : random.box(outer, model.integer);
  if (random.chance(0.2)) {
    model.integer[0] = false;
    box.lower[0] = box.upper[0] = 0.4;
  }
  model.rows = {random_row(random.point(box), random)};
  Columns columns{model.box, Vector(size), model.linear};
  columns.add(-kInfinity, kInfinity, 1, true);
  const auto cutter = make({model.parts.terms[0], size, model.integer, model.rows, columns});
  cutter->enter(box, columns);
  std::vector<Cut> cuts;
  for (int k = 0; k < 3; ++k) {
    Vector v = random.point(box);
    for (int j = size; j < columns.size(); ++j) {
      v.push_back(j > size && columns.box.bounded(j) ? random.between(columns.box.lower[j], columns.box.upper[j])
                                                     : 1e6);
    }
    Separation request{v, Point(v).first(size), 0, v};
    cutter->separate(request);
    cuts.insert(cuts.end(), request.cuts.begin(), request.cuts.end());
  }
  for (int generation = 0; generation < 2; ++generation) {
    for (int k = 0; k < kPoints; ++k) {
      Vector v = random.point(box, model.integer);
      if (violation(model.rows[0], v) > 0) continue;
      const Vector own = own_columns(box, v);
      v.push_back(columns.box.fixed(size) && !own.empty() ? 0 : model.function->value(v));
      v.insert(v.end(), own.begin(), own.end());
      for (const Cut& cut : cuts) EXPECT_LE(violation(*cut.row, v), kSlack);
      for (int j = size; j < columns.size(); ++j) EXPECT_NEAR(columns.box.clamp(j, v[j]), v[j], kSlack);
    }
    box = random.box(box, model.integer);
    cutter->enter(box, columns);
    for (Cut& cut : cuts) cut.row = cut.lasting ? cut.row : cutter->remake(cut.recipe);
  }
  return static_cast<int>(cuts.size());
}

// Runs a trial for each seed, and expects them to have had at least one thing each to check, on average.
void for_seeds(const std::function<int(int size, Random& random)>& trial) {
  int checked = 0;
  for (int seed = 0; seed < kSeeds && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    checked += trial(2 + seed % 4, random);
  }
  EXPECT_GE(checked, kSeeds);
}

Term random_term(int size, Traits traits, Random& random) {
  traits.rough = random.chance(0.5);
  return {{}, function_of(random_objective(size, traits, random)), traits.concave, true};
}

TEST(Lines, LieAboveTheSection) {
  for_seeds([](int size, Random& random) {
    const auto f = random_term(size, {}, random).function;
    const std::vector<bool> integer = random_flags(size, 0.3, random);
    const Box box = random.box(cube(size, kSide), integer);
    const Vector base = random.chance(0.5) ? box.lower : box.upper;
    const std::vector<Line> lines = lines_at(*f, base, box, integer, random.point(box));
    for (const Line& line : lines) {
      EXPECT_TRUE(line.exists());
      for (int k = 0; k < kPoints; ++k) {
        Vector x = base;
        x[line.variable] = random.point(box, integer)[line.variable];
        EXPECT_GE(line(x[line.variable]) + kSlack, f->value(x));
      }
    }
    return static_cast<int>(lines.size());
  });
}

TEST(Lines, ExistWhereARangeIsTooShortForAChord) {
  const auto f = function_of([](Point x, std::span<double> slope) { return slope[0] = kNaN, 1e6 * std::sqrt(x[0]); });
  const Box box{{0.8}, {0.8 + 1e-14}};
  const Line line = lines_at(*f, box.lower, box, {}, box.lower).front();
  EXPECT_GE(line(box.upper[0]), f->value(box.upper));
  EXPECT_LE(line(box.lower[0]), f->value(box.lower) + 1e-6);
}

TEST(Lines, IgnoreTheSlopeOfAGuard) {
  const auto entropy = function_of([](Point x, std::span<double> gradient) {
    gradient[0] = x[0] > 0 ? -std::log(x[0]) - 1 : 0;
    return x[0] > 0 ? -x[0] * std::log(x[0]) : 0;
  });
  const Line line = lines_at(*entropy, Vector{0}, cube(1, 1), {}, Vector{0}).front();
  EXPECT_GE(line(0.3), entropy->value(Vector{0.3}));
}

TEST(Lines, AreNotTiltedByNoiseWhereTheSlopeFails) {
  const auto noisy = function_of([](Point x, std::span<double> gradient) {
    gradient[0] = kNaN;
    const volatile double large = 1e6 + x[0] / 3;
    return large - 1e6;
  });
  for (int k = 0; k <= 100; ++k) {
    const Line line = lines_at(*noisy, Vector{0}, cube(1, 1), {}, Vector{k / 100.0}).front();
    for (const double t : {0.0, 0.1, 0.9, 1.0}) EXPECT_GE(line(t) + 1e-9, t / 3);
  }
}

TEST(Cuts, TangentsHold) {
  for_seeds([](int size, Random& random) {
    return check_cuts(tangent_cutter, random_term(size, {.concave = true}, random), size, random);
  });
}

TEST(Cuts, TwoSidedCutsHold) {
  for_seeds([](int size, Random& random) {
    return check_cuts(two_sided_cutter, random_term(size, {}, random), size, random);
  });
}

TEST(Cuts, TwoSidedCutsHoldAtTheCornersOfALargeTerm) {
  for_seeds([](int size, Random& random) {
    return check_cuts(two_sided_cutter, random_term(size + 4, {}, random), size + 4, random);
  });
}

TEST(Cuts, StraightSectionsHoldEvenWhereTheSectionsBend) {
  for_seeds([](int size, Random& random) {
    return check_cuts(straight_section_cutter, random_term(size, {}, random), size, random);
  });
}

TEST(Cuts, EnvelopeCutsHoldEvenWithoutMonotonicity) {
  for_seeds([](int size, Random& random) {
    return check_cuts(envelope_cutter, random_term(size, {.monotone = random.chance(0.5)}, random), size, random);
  });
}

TEST(Cuts, SectionsHold) {
  for_seeds([](int size, Random& random) {
    const Term term = random_term(size, {}, random);
    return check_cuts(section_cutter, term, size, random, [&](const Box& box, Point x) {
      Vector gains;
      for (const Vector& corner : {box.lower, box.upper}) {
        for (int i = 0; i < size; ++i) {
          Vector moved = corner;
          moved[i] = x[i];
          gains.push_back(term.function->value(moved) - term.function->value(corner));
        }
      }
      return gains;
    });
  });
}

TEST(Cuts, ProductCutsHold) {
  const auto curve = function_of([](Point x, std::span<double> gradient) {
    gradient[0] = -2 * (kSide - x[0]);
    return (kSide - x[0]) * (kSide - x[0]);
  });
  for_seeds([&](int size, Random& random) {
    ProductForm form{random.between(0.1, 2), {}};
    const bool rising = random.chance(0.3);
    for (int i = 0; i < size; ++i) {
      const double least = random.chance(0.5) ? 0 : random.between(0, 1);
      const Factor falling = random.chance(0.5) ? Factor{.curve = curve} : Factor{least + 1, -1 / kSide};
      form.factors.push_back(rising ? Factor{least, 1} : falling);
    }
    const auto f = function_of([form](Point x, std::span<double> /*gradient*/) {
      double value = -form.weight;
      for (int i = 0; i < x.size(); ++i) {
        const Factor& factor = form.factors[i];
        value *= factor.curve ? factor.curve->value(x.subspan(i, 1)) : factor.offset + factor.slope * x[i];
      }
      return value;
    });
    return check_cuts(product_cutter, {{}, f, false, true, form}, size, random);
  });
}

TEST(Cuts, McCormickAndRltRowsHold) {
  for_seeds([](int size, Random& random) {
    QuadraticForm form;
    for (int i = 0; i < size; ++i) {
      for (int j = i; j < size; ++j) {
        if (j == i + 1 || random.chance(0.7)) form.monomials.push_back({i, j, random.between(-2, 1)});
      }
    }
    return check_cuts(quadratic_cutter,
                      {{}, function_of([](Point, std::span<double>) { return 0.0; }), false, true, form}, size, random,
                      [&](const Box& /*box*/, Point x) {
                        Vector products;
                        for (const auto& [i, j, value] : form.monomials) products.push_back(x[i] * x[j]);
                        return products;
                      });
  });
}

double overestimator(const Tangent& y, Point x) {
  double value = y.value;
  for (int i = 0; i < x.size(); ++i) value += y.slopes[i] * std::max(0.0, x[i] - y.at[i]);
  return value;
}

const std::vector<int> kAll{0, 1, 2, 3, 4};

TEST(Paper, TheOverestimatorIsValidAndTightAtItsSupport) {
  for_seeds([](int size, Random& random) {
    const auto f = random_term(size, {.monotone = true}, random).function;
    const Box box = cube(size, kSide);
    const Tangent y(*f, box, random.point(box));
    EXPECT_EQ(overestimator(y, y.at), f->value(y.at));
    EXPECT_LE(gain_from_lowering(*f, box), 1e-10);
    for (int k = 0; k < kPoints; ++k) {
      const Vector x = random.point(box);
      EXPECT_GE(overestimator(y, x) + kSlack, f->value(x));
    }
    return 1;
  });
}

// It is affine, hence concave. It lies above the overestimator and meets it at every corner, so no concave function
// above the overestimator is lower anywhere.
TEST(Paper, TheEnvelopeIsTheLeastConcaveFunctionAboveTheOverestimator) {
  for_seeds([](int size, Random& random) {
    const auto f = function_of(random_objective(size, {.monotone = true}, random));
    const Box box = random.box(cube(size, kSide));
    const Tangent y(*f, box, random.point(box));
    const Affine envelope = concave_envelope(y, box, kAll);
    for (int k = 0; k < kPoints; ++k) {
      const Vector x = random.point(box);
      Vector corner = x;
      Vector between = x;
      for (int i = 0; i < size; ++i) {
        corner[i] = random.chance(0.5) ? box.lower[i] : box.upper[i];
        between[i] = (x[i] + corner[i]) / 2;
      }
      EXPECT_GE(envelope(x) + kSlack, overestimator(y, x));
      EXPECT_NEAR(envelope(corner), overestimator(y, corner), 1e-11);
      EXPECT_GE(envelope(between) + kSlack, (envelope(x) + envelope(corner)) / 2);
    }
    return 1;
  });
}

TEST(Paper, TheEnvelopesErrorVanishesWithTheBox) {
  for_seeds([](int size, Random& random) {
    const auto f = function_of(random_objective(size, {.monotone = true}, random));
    Vector steepest(size);
    f->evaluate(Vector(size, 0), steepest);
    const Vector lower = random.point(cube(size, kSide - 1));
    for (const double width : {1.0, 1e-2, 1e-4, 1e-6}) {
      Box box{lower, lower};
      for (double& end : box.upper) end += width;
      const Affine envelope = concave_envelope(Tangent(*f, box, random.point(box)), box, kAll);
      const Vector x = random.point(box);
      EXPECT_LE(envelope(x) - f->value(x), width * std::accumulate(steepest.begin(), steepest.end(), 0.0) + 1e-11);
    }
    return 1;
  });
}

TEST(Contraction, PeaksAreBracketed) {
  for_seeds([](int size, Random& random) {
    const auto f = random_term(size, {}, random).function;
    const std::vector<bool> integer = random_flags(size, 0.3, random);
    const Box box = random.box(cube(size, kSide), integer);
    const Vector price = random.point(cube(size, 1));
    const Vector base = random.chance(0.5) ? box.lower : box.upper;
    const std::vector<Peak> peaks = find_peaks(*f, base, price, box, integer, 1e-6);
    for (const Peak& peak : peaks) {
      const auto section = [&](double t) {
        Vector x = base;
        x[peak.variable] = t;
        return f->value(x) - price[peak.variable] * t;
      };
      for (int k = 0; k < kPoints; ++k) {
        const double t = random.point(box, integer)[peak.variable];
        EXPECT_LE(section(t), peak.height + kSlack);
        EXPECT_LE(section(t), section(std::clamp(t, peak.left, peak.right)) + 2 * peak.slack + kSlack);
      }
    }
    return static_cast<int>(peaks.size());
  });
}

TEST(Contraction, BoundsTheNodeAndItsChildrenWithAnyDuals) {
  for_seeds([](int size, Random& random) {
    Model model = model_of(random_term(size, {}, random), size);
    model.integer = random_flags(size, 0.2, random);
    Box box = random.chance(0.5) ? model.box : random.box(model.box, model.integer);
    model.rows = {random_row(random.point(box), random)};
    Core core{{random.between(-1, 1)}, box};
    int checked = 0;
    for (int generation = 0; generation < 3 && core.box.intersect(box); ++generation) {
      Contraction contraction(model, box, core);
      double bound = kInfinity;
      for (int sweep = 0; sweep < 6; ++sweep) bound = std::min(bound, contraction.sweep(sweep % 2 == 0, 1e-5));
      core = contraction.core();
      for (int k = 0; k < kPoints; ++k) {
        const Vector x = random.point(box, model.integer);
        EXPECT_LE(contraction.floor_at(x) - core.loss, bound + kSlack);  // the Lagrangian, feasible or not
        if (violation(model.rows[0], x) > 0) continue;
        EXPECT_LE(model.function->value(x), bound + kSlack);
        ++checked;
      }
      box = random.box(box, model.integer);
    }
    return checked;
  });
}

struct Program {
  Columns columns;
  std::vector<Row> rows;

  Program(int size, Random& random) : columns{random.box(cube(size, kSide)), {}, std::vector<bool>(size)} {
    for (int j = 0; j < size; ++j) columns.cost.push_back(random.between(-1, 1));
    const Vector inside = random.point(columns.box);
    for (int k = 0; k < 3; ++k) rows.push_back(random_row(inside, random));
  }

  [[nodiscard]] bool admits(Point x) const {
    return std::all_of(rows.begin(), rows.end(), [&](const Row& row) { return violation(row, x) == 0; });
  }
};

TEST(Lp, AnyDualsGiveATrueBoundAndOptimalOnesATightOne) {
  const Limits limits;
  Lp lp(limits);
  for_seeds([&](int size, Random& random) {
    const Program program(size, random);
    lp.load(program.columns, list_of(program.rows));
    const LpSolution solution = lp.solve();
    EXPECT_NEAR(solution.bound.value, dot(program.columns.cost, solution.v), 1e-9);
    const Vector junk{random.between(-3, 3), kNaN, random.between(-3, 3)};
    EXPECT_GE(dual_bound(program.columns, list_of(program.rows), junk).value + 1e-9, solution.bound.value);
    return 1;
  });
}

TEST(Lp, InexactDualsOfAFreeColumnAreRepaired) {
  const Columns columns{{{0, -kInfinity}, {1, kInfinity}}, {0, 1}, {false, true}};
  const std::vector<Row> rows{{.entries = {{0, -1}, {1, 1}}, .upper = 0}, {.entries = {{0, 1}, {1, 1}}, .upper = 1}};
  EXPECT_NEAR(dual_bound(columns, list_of(rows), {0.4, 0.4}).value, 0.5, 1e-12);
}

TEST(Lp, InfeasibilityNeedsARay) {
  const Limits limits;
  Lp lp(limits);
  const Columns columns{cube(2, 1), {1, 1}, {false, false}};
  std::vector<Row> rows{{.entries = {{0, 1}, {1, -1}}, .lower = 0.5}, {.entries = {{0, -1}, {1, 1}}, .lower = -0.5}};
  lp.load(columns, list_of(rows));
  EXPECT_NEAR(lp.solve().bound.value, 1.5, 1e-12);
  rows[1].lower += 1e-7;
  lp.load(columns, list_of(rows));
  EXPECT_TRUE(lp.solve().infeasible());
}

TEST(Propagation, KeepsEveryFeasiblePoint) {
  for_seeds([](int size, Random& random) {
    const Program program(size, random);
    Box box = program.columns.box;
    box.upper[0] = kInfinity;
    EXPECT_TRUE(propagate(box, program.rows, std::vector<bool>(size)));
    int checked = 0;
    for (int k = 0; k < 10 * kPoints; ++k) {
      const Vector x = random.point(program.columns.box);
      if (!program.admits(x)) continue;
      EXPECT_TRUE(box.contains(x));
      ++checked;
    }
    return checked;
  });
}

}  // namespace
}  // namespace drmax::test
