#pragma once

#include "solver/terms/term.h"

namespace drmax {

// The function that the parts add up to. A probe costs only the terms of its variable.
[[nodiscard]] std::shared_ptr<const Function> sum_of_terms(Decomposition parts);

}  // namespace drmax
