#pragma once

#include <algorithm>

#include "solver/base/numbers.h"

namespace drmax {

// The points x with lower <= x <= upper.
struct Box {
  Vector lower;
  Vector upper;

  [[nodiscard]] int size() const { return static_cast<int>(lower.size()); }
  [[nodiscard]] double width(int i) const { return upper[i] - lower[i]; }
  [[nodiscard]] double middle(int i) const { return lower[i] / 2 + upper[i] / 2; }
  [[nodiscard]] bool fixed(int i) const { return lower[i] >= upper[i]; }
  [[nodiscard]] bool bounded(int i) const { return std::isfinite(width(i)); }
  [[nodiscard]] double clamp(int i, double value) const { return std::max(lower[i], std::min(upper[i], value)); }

  // The nearest point of the box.
  [[nodiscard]] Vector clamp(Point x) const {
    Vector nearest(size());
    for (int i = 0; i < size(); ++i) nearest[i] = clamp(i, x[i]);
    return nearest;
  }

  // The box of the listed variables alone.
  [[nodiscard]] Box select(std::span<const int> variables) const {
    Box part{Vector(variables.size()), Vector(variables.size())};
    for (int k = 0; k < part.size(); ++k) {
      part.lower[k] = lower[variables[k]];
      part.upper[k] = upper[variables[k]];
    }
    return part;
  }

  bool operator==(const Box&) const = default;
};

}  // namespace drmax
