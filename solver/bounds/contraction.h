// The Lagrangian contraction. With duals y for the rows and the price p = y . rows, every feasible x has
//     f(x) <= y . sides + L(x),   where L(x) = f(x) - p . x is DR-submodular too.
// If L falls in x_i beyond t while the others are at their lowest, it does so wherever they are, and a maximiser of L
// survives the step u_i <- t. Likewise for l_i, with the others at their highest. What is left of the box is the core.
#pragma once

#include "solver/model/model.h"

namespace drmax {

// The maximum of L over a node's box is at most `loss` above that over the core. The same holds in any smaller box
// for its part of the core, unless that is empty: each step above moves a point towards the core, and so within it.
struct Core {
  Vector duals;
  Box box;
  double loss = 0;
};

class Contraction {
 public:
  // Linear variables are priced at once, and stay out of the core.
  Contraction(const Model& model, const Box& node, Core core);

  // One step for all variables, from the lowest or the highest corner. Returns a bound on f over the feasible points of
  // the node, from the sections at that corner, with an error of about `precision` beyond theirs.
  double sweep(bool from_lower, double precision);

  // No bound with these duals can be below this. The point is in the core.
  [[nodiscard]] double floor_at(Point x) const;

  // A point of the core where L is high, from a short climb.
  [[nodiscard]] Vector ascend(Point start) const;

  // How much more raising variable i to t gains at the core's lowest corner than at its highest. It grows with t.
  [[nodiscard]] double interaction(int i, double t) const;

  [[nodiscard]] const Core& core() const { return core_; }
  [[nodiscard]] int probed_variables() const { return probed_variables_; }

 private:
  const Model& model_;
  Core core_;
  Vector price_;
  double constant_ = 0;  // y . sides, and the most that the linear variables add
  int probed_variables_ = 0;
};

}  // namespace drmax
