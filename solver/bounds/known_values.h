#pragma once

#include <string>
#include <unordered_map>

#include "solver/base/box.h"

namespace drmax {

// The values that a search has seen at whole points a few steps above a corner.
class KnownValues {
 public:
  explicit KnownValues(Vector corner) : corner_(std::move(corner)) {}

  void record(Point x, double value);

  // The least gain of a step in variable i that is known at x, or one or two steps below it. Infinite if there is none.
  [[nodiscard]] double least_gain(Point x, int i) const;

 private:
  using Steps = std::u32string;  // the variable of each, ascending

  [[nodiscard]] Steps steps_to(Point x) const;
  [[nodiscard]] double gain_at(Steps steps, int i) const;

  Vector corner_;
  std::unordered_map<Steps, double> values_;
};

}  // namespace drmax
