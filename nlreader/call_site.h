#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solver/base/numbers.h"

namespace drmax::nl {

// What an imported function returned for its numeric arguments.
struct Sample {
  Vector arguments;
  double value = kNaN;
  Vector slopes;
};

// One place where the objective calls an imported function.
struct CallSite {
  std::string function;
  std::vector<int> positions;  // of the numeric arguments among all, counted from 1
  // Calls the function. A slope that it does not set is `unset_slope`. Throws ObjectiveError if it reports an error.
  std::function<Sample(Point arguments, double unset_slope)> call;
  std::optional<Sample> first;
  std::optional<Sample> last;
  bool verified = false;  // its slopes have been seen to match its values
};

}  // namespace drmax::nl
