// Functions made from other functions.
#pragma once

#include <memory>

#include "solver/base/function.h"
#include "solver/base/limits.h"
#include "solver/model/model.h"

namespace drmax {

using SharedFunction = std::shared_ptr<const Function>;

// z -> sign * f(direction * z)
[[nodiscard]] SharedFunction framed(SharedFunction f, const Frame& frame);

// f, with each evaluation and each probe counted against the limits.
[[nodiscard]] SharedFunction counted(SharedFunction f, Limits& limits);

// f, which checks the limits as often as that, but counts nothing. For a large term.
[[nodiscard]] SharedFunction interruptible(SharedFunction f, Limits& limits);

// f as a function of the variables in `support` alone, while the others of its `size` variables are 0.
[[nodiscard]] SharedFunction restricted(SharedFunction f, std::vector<int> support, int size);

}  // namespace drmax
