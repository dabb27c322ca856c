// What the rows and bounds imply, whatever the objective.
#pragma once

#include "solver/base/limits.h"
#include "solver/model/far_sides.h"

namespace drmax {

// Shrinks the model's box, and finds bounds for nonlinear variables where the rows imply any. Rows that no point meets
// exactly are widened by up to half their tolerance. Both steps throw Halt if none meets even those.
class Tightening {
 public:
  explicit Tightening(Model& model) : model_(model) {}

  void by_propagation(const Problem& problem);
  // Within a budget of work. `is_feasible` spares the program that would look for a point.
  void by_programs(bool is_feasible, const Limits& limits);
  // Did the budget leave some bounds untried? Then complete() seeks those, whatever it takes.
  [[nodiscard]] bool was_cut_short() const { return !open_sides_.empty(); }
  void complete(const Limits& limits);

 private:
  [[nodiscard]] bool finds_vertex(const Limits& limits);
  [[nodiscard]] bool shrinks_box(double work, const Limits& limits);
  [[nodiscard]] bool propagates();
  void widen_or_give_up();

  Model& model_;
  bool widened_ = false;
  std::vector<Side> open_sides_;  // that no program has tried yet
};

// The midpoint of two far apart vertices of `box` and the rows, or empty.
[[nodiscard]] Vector feasible_point(const Model& model, const Box& box, const Limits& limits);

}  // namespace drmax
