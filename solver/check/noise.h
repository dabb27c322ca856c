// How precise a function is, measured after More and Wild: over tiny steps the high differences of a smooth function
// vanish, and what is left of them is noise.
#pragma once

#include <optional>
#include <string>

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// All in the units of the function's value: a slope is multiplied by its variable's width.
struct Noise {
  Noise() = default;
  // Takes eight evaluations at a generic point of the box, which is finite.
  Noise(const Function& f, const Box& box);

  double size = 0;       // of the value there
  double variation = 0;  // the sum of the slopes' sizes
  double of_values = 0;
  double of_slopes = 0;
  double bias = 0;  // by which the slopes steadily miss the values' differences
  bool single_precision = false;

  // If imprecision can explain a violation of this size, says so, with the remedy.
  [[nodiscard]] std::optional<std::string> explain(double violation, const std::string& subject) const;
};

// The words for a gradient that is off by this share, which is small.
[[nodiscard]] std::string imprecise_gradient(double share);

}  // namespace drmax
