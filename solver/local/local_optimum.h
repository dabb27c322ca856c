#pragma once

#include "solver/base/numbers.h"

namespace drmax {

// Where a local solve ended. Nothing is promised of it: Incumbent checks every point.
struct LocalOptimum {
  Vector x;      // empty if it failed
  Vector duals;  // of the rows; positive where the upper side binds
  bool converged = false;
};

}  // namespace drmax
