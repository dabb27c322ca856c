#pragma once

#include <algorithm>
#include <tuple>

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
  // Are its bounds two neighbouring whole numbers?
  [[nodiscard]] bool spans_one_step(int i) const { return width(i) == 1 && lower[i] == std::floor(lower[i]); }
  [[nodiscard]] double clamp(int i, double value) const { return std::max(lower[i], std::min(upper[i], value)); }

  [[nodiscard]] double magnitude(int i) const { return std::max(std::abs(lower[i]), std::abs(upper[i])); }

  [[nodiscard]] bool contains(Point x) const {
    for (int i = 0; i < size(); ++i) {
      if (!(lower[i] <= x[i] && x[i] <= upper[i])) return false;
    }
    return true;
  }

  // Shrinks to the part that lies in `other`. False if nothing is left.
  bool intersect(const Box& other) {
    bool any = true;
    for (int i = 0; i < size(); ++i) {
      lower[i] = std::max(lower[i], other.lower[i]);
      upper[i] = std::min(upper[i], other.upper[i]);
      any = any && lower[i] <= upper[i];
    }
    return any;
  }

  // Replaces x[i] by direction[i] * x[i], where each direction is 1 or -1.
  void reflect(Point direction) {
    for (int i = 0; i < size(); ++i) {
      if (direction[i] < 0) std::tie(lower[i], upper[i]) = std::pair(-upper[i], -lower[i]);
    }
  }

  // The nearest point of the box.
  [[nodiscard]] Vector clamp(Point x) const {
    Vector nearest(size());
    for (int i = 0; i < size(); ++i) nearest[i] = clamp(i, x[i]);
    return nearest;
  }

  // The box of the listed variables alone.
  [[nodiscard]] Box select(std::span<const int> variables) const {
    return {drmax::select(lower, variables), drmax::select(upper, variables)};
  }

  bool operator==(const Box&) const = default;
};

}  // namespace drmax
