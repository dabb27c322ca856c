// Lazy greedy, after Minoux: under diminishing returns a gain can only fall, so an old one that is not the largest need
// not be computed again. The class need not be known. Without it the point is still feasible, and only less good.
#pragma once

#include "solver/model/model.h"

namespace drmax {

// The objective, to be maximised, at a point that moves one variable at a time.
class Gains {
 public:
  virtual ~Gains() = default;

  // Goes to x. False if the objective has no value there.
  virtual bool start(Point x) = 0;
  // What raising variable i to `to` would gain, and a guess from above that costs nothing.
  virtual double gain(int i, double to) = 0;
  [[nodiscard]] virtual double at_most(int /*i*/, double /*to*/) const { return kInfinity; }
  virtual void move(int i, double to) = 0;
  // Is its budget spent, or will it be if so many more gains are asked for?
  [[nodiscard]] virtual bool is_spent(std::size_t gains_to_come) const = 0;
};

struct Greedy {
  Vector x;               // which may be infeasible; empty if there was nothing to go by
  bool finished = false;  // within the budget
};

// Raises the integer variables from `corner` while that gains, or helps to reach a row's side, and breaks no other.
// Where their costs in the rows differ, it takes the better of two runs: by gain for cost, and by gain.
[[nodiscard]] Greedy lazy_greedy(const Model& model, Point corner, Gains& gains);

}  // namespace drmax
