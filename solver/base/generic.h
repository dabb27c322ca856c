// Points in general position.
//
// At a bound or a kink a formula's gradient may belong to a piece outside the box, or mix several pieces. Such places
// are round numbers and corners of polytopes, which is just where a solver looks. So no bound takes a gradient there:
// it takes it a tiny, irrational step away, where the formula has one piece.
#pragma once

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// A number in (0.3, 0.7) that has no simple ratio to those of other indices.
[[nodiscard]] inline double generic_share(int index) {
  const double spread = std::sqrt(2.718281828459045 + index) * 1000;
  return 0.3 + 0.4 * (spread - std::floor(spread));
}

// The length on which variable i is explored near t: its width, but finite.
[[nodiscard]] inline double reach(const Box& box, int i, double t) {
  return box.bounded(i) ? box.width(i) : 1 + std::abs(t);
}

// A value of variable i next to t, strictly inside the box unless that is a point. See Function::least_step.
[[nodiscard]] inline double nudged(const Box& box, int i, double t, double least_step = 0) {
  t = box.clamp(i, t);
  const double step = std::max(
      {1e-9 * std::min(box.width(i), 1 + std::abs(t)), 1e-13 * std::abs(t), std::min(least_step, box.width(i) / 100)});
  const double towards_middle = t - box.lower[i] <= box.upper[i] - t ? 1 : -1;
  return t + towards_middle * generic_share(i) * std::min(step, box.width(i) / 2);
}

[[nodiscard]] inline Vector nudged(const Function& f, const Box& box, Point x) {
  Vector y(box.size());
  for (int i = 0; i < box.size(); ++i) y[i] = nudged(box, i, x[i], f.least_step(i));
  return y;
}

// A point well inside the box, which may be unbounded.
[[nodiscard]] inline Vector generic_middle(const Box& box) {
  Vector x(box.size());
  for (int i = 0; i < box.size(); ++i) {
    const double near_zero = box.clamp(i, 0);
    const double inward = near_zero == box.upper[i] ? -1 : 1;
    x[i] = box.bounded(i) ? box.lower[i] + generic_share(i) * box.width(i)
                          : box.clamp(i, near_zero + inward * generic_share(i) * (1 + std::abs(near_zero)));
  }
  return x;
}

}  // namespace drmax
