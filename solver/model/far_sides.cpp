#include "solver/model/far_sides.h"

namespace drmax {
namespace {

constexpr double kFar = 1e5;

}  // namespace

std::vector<Side> far_sides(const Model& model) {
  std::vector<Side> sides;
  for (int i = 0; i < model.size(); ++i) {
    const double near_zero = model.box.clamp(i, 0);
    for (const Side side : {Side{i, 1}, Side{i, -1}}) {
      const double distance = std::abs(end_of(model.box, side) - near_zero);
      if (!model.linear[i] && distance >= kFar * (1 + std::abs(near_zero))) sides.push_back(side);
    }
  }
  return sides;
}

Box without_far_sides(const Model& model) {
  Box box = model.box;
  for (const Side side : far_sides(model)) end_of(box, side) = side.direction * kInfinity;
  return box;
}

Box trial_box(const Model& model, Point centre, double radius) {
  Box box = model.box;
  for (const Side side : far_sides(model)) {
    const int i = side.variable;
    const double end = centre[i] + side.direction * radius * (1 + std::abs(centre[i]));
    end_of(box, side) = model.box.clamp(i, model.integer[i] ? std::round(end) : end);
  }
  return box;
}

}  // namespace drmax
