// The majorants of designs and their neighbours, against the criteria as they are defined.
#include <gtest/gtest.h>

#include "solver/designs/majorant.h"
#include "solver/local/neighbours.h"
#include "solver/lp/box_program.h"
#include "tests/solver/random_model.h"

namespace drmax::test {
namespace {

constexpr std::array kCriteria{Criterion::kLogDet, Criterion::kTraceInverse, Criterion::kEntropy};

Matrix random_matrix(int rows, int columns, Random& random) {
  Matrix m(rows, columns);
  for (double& entry : m.reshaped()) entry = random.between(-1, 1);
  return m;
}

// Its last item is held. Some are singular, and some have rows of very different sizes.
Design random_design(Criterion criterion, int size, bool is_rough, Random& random) {
  const bool is_entropy = criterion == Criterion::kEntropy;
  Matrix v = random_matrix(is_rough ? 1 + random.below(size + 2) : size + 2, size + 1, random);
  if (is_rough && random.chance(0.3)) v.col(1) = v.col(0);
  if (is_rough && random.chance(0.3)) v.row(0) *= 1e3;
  const double ridge = is_rough ? std::array{0.0, 1e-6, 0.1, 5.0}[random.below(4)] : 1;
  if (is_entropy) v = inner(v, v) + ridge * Matrix::Identity(size + 1, size + 1);
  return {criterion, random.between(0.5, 2), v, {is_entropy ? 1 : 0.5}, is_entropy ? 0 : ridge};
}

// By elimination in extended precision. Minus infinity where the matrix is singular, or as good as that.
double value_of(const Design& design, Point x) {
  using Wide = Eigen::Matrix<long double, Eigen::Dynamic, Eigen::Dynamic>;
  const auto [items, amounts] = design.choice_at(x);
  const auto d = design.criterion == Criterion::kEntropy ? std::ssize(items) : design.columns.rows();
  Wide m = Wide::Identity(d, d) * design.ridge;
  for (int i = 0; i < d; ++i) {
    for (int k = 0; k < items.size(); ++k) {
      const auto v = design.columns.col(items[k]);
      if (design.criterion == Criterion::kEntropy) m(i, k) = v[items[i]];
      for (int j = 0; j < d && design.criterion != Criterion::kEntropy; ++j) m(i, j) += 1.0L * amounts[k] * v[i] * v[j];
    }
  }
  const Wide first = m;
  Wide lower = Wide::Identity(d, d);
  long double value = 0;
  for (int k = 0; k < d; ++k) {
    if (!(m(k, k) > 1e-13 * first(k, k))) return -kInfinity;
    value += design.criterion == Criterion::kTraceInverse ? -lower.row(k).squaredNorm() / m(k, k) : std::log(m(k, k));
    for (int i = k + 1; i < d; ++i) {
      const long double share = m(i, k) / m(k, k);
      m.row(i) -= share * m.row(k);
      lower.row(i) -= share * lower.row(k);
    }
  }
  return design.weight * static_cast<double>(value);
}

Column steps_to(Point x, const Cell& cell) {
  Column y(cell.free.size());
  for (int k = 0; k < y.size(); ++k) y[k] = x[cell.free[k]] - cell.box.lower[cell.free[k]];
  return y;
}

double height(const Plane& plane, const Column& y) { return plane.constant.above() + plane.slopes.dot(y); }

std::vector<std::unique_ptr<Majorant>> majorants_of(const Design& design, const Cell& cell) {
  std::vector<std::unique_ptr<Majorant>> all;
  all.push_back(factorisation_majorant(design, cell, false));
  all.push_back(design.criterion == Criterion::kEntropy ? factorisation_majorant(design, cell, true)
                                                        : information_majorant(design, cell));
  std::erase(all, nullptr);
  return all;
}

TEST(Majorants, LieAboveEveryWholePointFromAnyPointOfContact) {
  int checked = 0;
  for (int seed = 0; seed < 600; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const int size = 2 + seed % 7;
    const std::vector<bool> whole(size, true);
    const Design design = random_design(kCriteria[seed % 3], size, true, random);
    Cell cell{cube(size, design.criterion == Criterion::kEntropy ? 1 : 1 + random.below(3))};
    if (random.chance(0.7)) cell.box = random.box(cell.box, whole);
    for (int i = 0; i < size; ++i) {
      if (!cell.box.fixed(i)) cell.free.push_back(i);
    }
    if (cell.free.empty()) continue;
    for (const auto& majorant : majorants_of(design, cell)) {
      const Column touched = steps_to(random.point(cell.box), cell) * (random.chance(0.3) ? 0.3 : 1);
      const Plane plane = majorant->touch(touched);
      for (int k = 0; k < 20 && std::isfinite(height(plane, touched)); ++k, ++checked) {
        const Vector x = random.point(cell.box, whole);
        EXPECT_GE(height(plane, steps_to(x, cell)), value_of(design, x));
      }
    }
  }
  EXPECT_GT(checked, 15000);
}

TEST(Majorants, AreExactAtAWholePoint) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Design design = random_design(kCriteria[seed % 3], 5, false, random);
    const Cell cell{cube(5, 1), {0, 1, 2, 3, 4}};
    const Vector x{1, 0, 1, 0, seed % 2 * 1.0};
    for (const auto& majorant : majorants_of(design, cell))
      EXPECT_NEAR(height(majorant->touch(steps_to(x, cell)), steps_to(x, cell)), value_of(design, x), 1e-8);
  }
}

TEST(Neighbours, GainWhatTheCriterionDoes) {
  for (int seed = 0; seed < 30; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Design design = random_design(kCriteria[seed % 3], 4, false, random);
    const auto neighbours = design_neighbours(design);
    const double value = value_of(design, {{1, 0, 1, 0}});
    EXPECT_NEAR(neighbours->move_to({{1, 0, 1, 0}}), value, 1e-6);
    EXPECT_NEAR(neighbours->fall(2), value_of(design, {{1, 0, 0, 0}}) - value, 1e-6);
    Vector gains(4);
    neighbours->rises(Neighbours::kNone, gains);
    EXPECT_NEAR(gains[1], value_of(design, {{1, 1, 1, 0}}) - value, 1e-6);
    neighbours->rises(0, gains);
    EXPECT_NEAR(gains[3], value_of(design, {{0, 0, 1, 1}}) - value, 1e-6);
  }
}

TEST(BoxProgram, EndsWhereNoVariableCanGain) {
  for (int seed = 0; seed < 50; ++seed) {
    Random random(seed);
    const int n = 2 + seed;
    const Matrix root = random_matrix(1 + n / 2, n, random);
    const Matrix q = inner(root, root) + 1e-3 * Matrix::Identity(n, n);
    const Column c = 3 * random_matrix(n, 1, random);
    const Column lower = random_matrix(n, 1, random).cwiseMin(0);
    const Column upper = random_matrix(n, 1, random).cwiseMax(0);
    const Column d = BoxProgram(c, lower, upper, [&](int j) { return q.col(j); }).solution();
    EXPECT_LT(((d + c - times(q, d)).cwiseMax(lower).cwiseMin(upper) - d).norm(), 1e-7) << seed;
  }
}

}  // namespace
}  // namespace drmax::test
