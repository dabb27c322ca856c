// The one definition of the gap.
#pragma once

#include <algorithm>
#include <cmath>

#include "solver/drmax.h"

namespace drmax {

// The search stops once |bound - objective| is at most this.
[[nodiscard]] inline double allowed_gap(const Options& options, double objective) {
  return std::max(options.mipgapabs, options.mipgap * std::abs(objective));
}

// |bound - objective| / |objective|. Infinite if only the objective is 0.
[[nodiscard]] inline double relative_gap(double objective, double bound) {
  return bound == objective ? 0 : std::abs(bound - objective) / std::abs(objective);
}

}  // namespace drmax
