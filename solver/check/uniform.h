#pragma once

#include <cmath>
#include <random>

namespace drmax {

// A number in [0, 1) that is the same everywhere. The standard's distributions differ between libraries.
[[nodiscard]] inline double uniform_from(std::mt19937_64& random) {
  return std::ldexp(static_cast<double>(random() >> 11U), -53);
}

}  // namespace drmax
