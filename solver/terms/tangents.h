#pragma once

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// A function's value and gradient in general position next to a point of a box. Fixed variables have no slope.
struct Tangent {
  Vector at;
  Vector slopes;
  double value = kNaN;

  Tangent(const Function& f, const Box& box, Point near);

  [[nodiscard]] bool exists() const { return std::isfinite(value) && all_finite(slopes); }
};

}  // namespace drmax
