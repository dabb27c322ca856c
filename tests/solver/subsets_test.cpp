// The planes and the pricing of a selection against enumeration, and its simplex method against Clp.
#include <gtest/gtest.h>

#include <deque>

#include "solver/lp/bundle_lp.h"
#include "solver/model/rows.h"
#include "solver/subsets/chains.h"
#include "solver/subsets/planes.h"
#include "solver/subsets/pricing.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

constexpr int kVariables = 5;
constexpr std::array kBends{Bend::kBestOf, Bend::kCap, Bend::kExp,  Bend::kHyperbola,
                            Bend::kPower,  Bend::kLog, Bend::kCurve};

SetFunction random_gains(Bend bend, int count, Random& random) {
  SetFunction f{.linear = Vector(kVariables), .settled = {0}};
  f.curves.push_back(function_of([](Point z, std::span<double> slope) {
    slope[0] = z[0] < 2 ? 1 : 0.25;
    return std::min(z[0], 1.5 + z[0] / 4);
  }));
  for (int g = 0; g < count; ++g) {
    std::vector<Entry> entries;
    for (int i = 0; i < kVariables; ++i) {
      if (i == 0 || random.chance(0.8))
        entries.push_back({i, random.chance(0.3) ? 1 : std::exp(random.between(-4, 3))});
    }
    const bool needs_start = bend == Bend::kHyperbola || bend == Bend::kLog;
    f.add({bend, 0, 0, 0, random.between(0.1, 3), needs_start || random.chance(0.3) ? random.between(0.01, 1) : 0,
           random.between(0.1, 0.9), f.curves[0].get()},
          entries);
  }
  f.index();
  return f;
}

void for_each_whole_point(const Box& box, const std::function<void(const Vector&)>& visit) {
  for (Vector x = box.lower;;) {
    visit(x);
    int i = 0;
    for (; i < box.size() && x[i] == box.upper[i]; ++i) x[i] = box.lower[i];
    if (i == box.size()) return;
    ++x[i];
  }
}

Box root_box(Bend bend, Random& random) {
  Box box{Vector(kVariables), Vector(kVariables, 1)};
  for (int i = 0; i < 2 && bend != Bend::kBestOf; ++i) box.upper[i] = random.chance(0.5) ? 1 : 2 + random.below(5);
  return box;
}

TEST(Selection, EachPlaneHoldsAtEveryWholePointAndIsExactAtItsOwn) {
  Random random(1);
  const std::vector<bool> whole(kVariables, true);
  for (int round = 0; round < 700; ++round) {
    const Bend bend = kBends[round % kBends.size()];
    const SetFunction all = random_gains(bend, 1 + round % 2, random);
    const Box root = root_box(bend, random);
    const Box box = round % 3 == 0 ? root : random.box(root, whole);
    const SetFunction part = round % 5 < 2 ? all.within(box) : all;
    const Layout layout(root, 1);
    Planes planes(layout);
    planes.enter(part, box);
    const bool at_whole = round % 4 == 0;
    Vector at = at_whole ? random.point(box, whole) : random.point(box);
    for (int i = 0; i < kVariables && round % 4 == 1; ++i) at[i] = std::lerp(box.lower[i], at[i], 0.3);
    int rows = 0;
    planes.at(at, Vector{kInfinity}, [&](Row& row) {
      ++rows;
      for_each_whole_point(box, [&](const Vector& x) { ASSERT_EQ(violation(row, layout.lifted(all, x)), 0) << round; });
      EXPECT_TRUE(!at_whole || activity(row, layout.lifted(all, at)).value() > row.upper - 1e-9) << round;
    });
    EXPECT_EQ(rows, 1) << round;
  }
}

TEST(Selection, PricingFindsTheMaximumAndExcludesOnlyWhatFallsShort) {
  Random random(2);
  const std::vector<bool> whole(kVariables, true);
  int excluded = 0;
  for (int round = 0; round < 500; ++round) {
    SetFunction f = random_gains(kBends[1 + round % 5], 1, random);
    const Box box = random.box(root_box(Bend::kExp, random), whole);
    for (const int i : f.variables) f.linear[i] = random.between(-1, 0.1) * (round % 2 == 0 ? 1 : 0.1);
    double best = -kInfinity;
    for_each_whole_point(box, [&](const Vector& x) { best = std::max(best, f.evaluate(x, {})); });
    Pricing pricing;
    pricing.enter(f, 0, box, f.linear);
    const double bound = pricing.maximise(nullptr);
    ASSERT_TRUE(best <= bound && bound < best + 1e-8) << round;
    Box left = box;
    const double least = best - random.between(0, 0.2);
    excluded += pricing.exclude(least, left);
    for_each_whole_point(
        box, [&](const Vector& x) { ASSERT_TRUE(left.contains(x) || f.evaluate(x, {}) <= least) << round; });
  }
  EXPECT_GT(excluded, 100);
}

TEST(Selection, ChainsKeepTheirValueAtEveryWholePoint) {
  const Box box{Vector(kVariables), Vector(kVariables, 1)};
  const auto product = [](std::span<const Entry> entries, Point x) {
    return std::exp(-activity({.entries = {entries.begin(), entries.end()}}, x).value());
  };
  for (int seed = 0; seed < 300; ++seed) {
    Random random(seed);
    std::vector<std::tuple<double, std::vector<Entry>, int>> summands;
    std::vector<std::tuple<double, std::vector<Entry>, bool>> parts;
    Chains chains;
    for (int k = 0; k < 30; ++k) {
      std::vector<Entry> entries(random.below(4));
      for (Entry& entry : entries) entry = {random.below(3), random.chance(0.6) ? Gain::kSure : 0.5};
      const int binary = random.chance(0.5) ? random.below(kVariables) : Chains::kNone;
      chains.add(std::get<0>(summands.emplace_back(random.between(-2, 1), entries, binary)), entries, binary);
    }
    const auto take = [&](double weight, std::vector<Entry>& entries, bool is_nested) {
      parts.emplace_back(weight, entries, is_nested);
      return true;
    };
    ASSERT_TRUE(chains.resolve(take, box));
    for_each_whole_point(box, [&](const Vector& x) {
      double difference = 0;
      for (const auto& [weight, entries, binary] : summands)
        difference += weight * product(entries, x) * (binary == Chains::kNone ? 1 : x[binary]);
      for (const auto& [weight, entries, is_nested] : parts) {
        double saved = 0;
        for (const auto& [i, value] : entries) saved = std::min(saved, value * x[i]);
        difference -= is_nested ? weight - saved : weight * product(entries, x);
      }
      EXPECT_LE(std::abs(difference), chains.error()) << seed;
    });
  }
}

// Some rows at first, more after a solve, and then a new start from that basis in a smaller box.
TEST(BundleLp, AgreesWithClp) {
  Random random(3);
  const Limits limits;
  int infeasible = 0;
  for (int round = 0; round < 300; ++round) {
    const int size = 2 + random.below(20);
    const int bundles = 1 + random.below(6);
    const bool has_quota = round % 3 == 0;
    const auto number = [&](double low, double high) {
      return round % 2 == 0 ? std::round(random.between(low, high)) : random.between(low, high);
    };
    Columns columns;
    for (int j = 0; j < size; ++j) columns.add(0, 1 + random.below(2), number(-2, has_quota ? 0 : 1), false);
    for (int b = 0; b < bundles; ++b) columns.add(0, number(2, 12), has_quota ? 0 : 1, false);
    std::deque<Row> rows;
    const auto add_rows = [&](int count, bool are_cuts) {
      RowList added;
      for (int k = 0; k < count; ++k) {
        Row& row = rows.emplace_back(Row{{}, are_cuts || random.chance(0.7) ? -kInfinity : 1, number(1, 4)});
        for (int j = 0; j < size; ++j) {
          if (random.chance(0.5)) row.entries.push_back({j, are_cuts ? -number(0.6, 3) : number(0.6, 2)});
        }
        if (are_cuts) row.entries.push_back({size + random.below(bundles), 1});
        added.push_back(&row);
      }
      return added;
    };
    const auto all_rows = [&] {
      RowList list;
      for (const Row& row : rows) list.push_back(&row);
      return list;
    };
    add_rows(random.below(4), false);
    if (has_quota) {
      Row& quota = rows.emplace_back(Row{{}, 4.0 * bundles});
      for (int b = 0; b < bundles; ++b) quota.entries.push_back({size + b, 1});
    }
    BundleLp own(limits);
    own.load(columns, bundles, all_rows(), {});
    for (int step = 0; step < 4; ++step) {
      own.add(add_rows(2 * bundles, true));
      const LpSolution solution = own.solve(-kInfinity);
      Lp clp(limits);
      clp.load(columns, all_rows());
      const LpSolution expected = clp.solve();
      ASSERT_EQ(solution.infeasible(), expected.infeasible()) << round;
      infeasible += expected.infeasible() ? 1 : 0;
      if (expected.infeasible()) break;
      ASSERT_NEAR(solution.bound.value, expected.bound.value, 1e-5) << round;
      ASSERT_NEAR(dot(columns.cost, solution.v), expected.bound.value, 1e-5) << round;
      for (const Row& row : rows) ASSERT_LT(violation(row, solution.v), 1e-6) << round;
      columns.box.upper[random.below(size)] = 0;
      own.load(columns, bundles, all_rows(), own.basis());
    }
  }
  EXPECT_GT(infeasible, 10);
}

}  // namespace
}  // namespace drmax::test
