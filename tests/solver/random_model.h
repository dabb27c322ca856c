// Seeded DR-submodular functions, boxes and models for property tests, and brute force to check solves against.
#pragma once

#include <functional>
#include <random>

#include "solver/model/model.h"

namespace drmax::test {

class Random {
 public:
  explicit Random(int seed) : engine_(seed) {}
  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }
  int below(int count) { return static_cast<int>(engine_() % count); }
  bool chance(double share) { return between(0, 1) < share; }

  // Often on a face or at a corner, and whole where `integer` says so.
  Vector point(const Box& box, const std::vector<bool>& integer = {});
  // A box within `outer`, in which some variables may be fixed.
  Box box(const Box& outer, const std::vector<bool>& integer = {});

 private:
  std::mt19937_64 engine_;
};

[[nodiscard]] std::shared_ptr<const Function> function_of(Objective objective);

[[nodiscard]] Box cube(int size, double side);

struct Traits {
  bool monotone = false;
  bool concave = false;
  bool rough = false;  // with kinks at round numbers, and infinite slopes at 0
};

inline constexpr double kSide = 3;

// A sum of concave functions of sums, coverage products and bilinear terms, DR-submodular on cube(size, kSide).
[[nodiscard]] Objective random_objective(int size, Traits traits, Random& random);

// A row with any signs and sides that `inside` satisfies.
[[nodiscard]] Row random_row(Point inside, Random& random);

// A model of one term on cube(size, kSide), as preparation would leave it.
[[nodiscard]] Model model_of(Term term, int size);

[[nodiscard]] Problem problem_of(Objective objective, const Box& box, std::vector<Row> rows = {});

// The best value on a grid with `steps` intervals for each continuous variable; minus infinity if none is feasible.
[[nodiscard]] double best_on_grid(const Problem& problem, int steps);

// A multilinear quadratic on the unit cube with two rows, which takes some hundred nodes as a black box.
[[nodiscard]] Problem hard_problem(int size, int seed);

}  // namespace drmax::test
