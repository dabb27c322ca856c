#pragma once

#include "solver/prepare/input.h"

namespace drmax {

// Gives the model its function and its class, if it is a selection as it is written. Otherwise it changes nothing.
[[nodiscard]] bool select_as_written(Model& model, Solution& best, const Input& input);

}  // namespace drmax
