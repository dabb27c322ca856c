#pragma once

#include "solver/model/model.h"

namespace drmax {

// The model's function. If that gives values alone, differences stand for its slopes in continuous variables. They
// serve the search for points, and no bound.
[[nodiscard]] std::shared_ptr<const Function> with_estimated_slopes(const Model& model);

}  // namespace drmax
