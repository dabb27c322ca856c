#pragma once

#include "solver/base/limits.h"
#include "solver/model/incumbent.h"

namespace drmax {

// The rate at which the objective grows with each row's side at the solution, with the integer variables held, or
// empty. They are for the declared bounds: where a tightened bound stands in for a row, the row gets the dual.
// They are in the sense and the order of the problem, which has so many rows. At a limit, the local solve's own serve.
[[nodiscard]] Vector duals_at(const Model& model, const Solution& solution, std::size_t rows, const Limits& limits);

}  // namespace drmax
