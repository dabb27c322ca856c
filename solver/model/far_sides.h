// Variables with no bound, or with one like 1e9 that only stands for "large".
#pragma once

#include "solver/model/model.h"

namespace drmax {

// The upper or the lower bound of a variable.
struct Side {
  int variable;
  double direction;  // 1 or -1
};

[[nodiscard]] inline double& end_of(Box& box, Side side) {
  return (side.direction > 0 ? box.upper : box.lower)[side.variable];
}
[[nodiscard]] inline double end_of(const Box& box, Side side) {
  return (side.direction > 0 ? box.upper : box.lower)[side.variable];
}

// Such bounds of the nonlinear variables.
[[nodiscard]] std::vector<Side> far_sides(const Model& model);
[[nodiscard]] inline bool needs_enclosing(const Model& model) { return !far_sides(model).empty(); }

// The model's box with those bounds made infinite.
[[nodiscard]] Box without_far_sides(const Model& model);

// The model's box with each of those bounds no more than `radius` times the size of `centre` away from it.
[[nodiscard]] Box trial_box(const Model& model, Point centre, double radius);

}  // namespace drmax
