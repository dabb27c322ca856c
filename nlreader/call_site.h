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

// One place where a formula calls an imported function.
struct CallSite {
  std::string function;
  bool gives_slopes = true;    // ASL asks for none where none matter, as in the condition of an `if`
  std::vector<int> positions;  // of the numeric arguments among all, counted from 1
  std::vector<bool> verified;  // for each of them: has its slope been seen to match the values?
  // Calls the function, and throws ObjectiveError if it reports an error. A slope that it does not set is 0, as in any
  // ASL solver, if `checking` or once it is verified. Otherwise it is unknown.
  std::function<Sample(Point arguments, bool checking)> call;
  std::optional<Sample> first;
  std::optional<Sample> last;
};

}  // namespace drmax::nl
