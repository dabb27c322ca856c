#pragma once

#include "solver/base/box.h"
#include "solver/expression/graph.h"

namespace drmax {

// Is the formula as it was written, or a value that it reports, undefined at every point of the box? That is shown by
// the ranges of its nodes, so false means "not shown". An overflow does not count, nor does an argument that only
// rounds to 0.
[[nodiscard]] bool surely_undefined(const Formula& formula, const Box& box);

// For each variable: may it decide whether the formula has a value in the box?
[[nodiscard]] std::vector<bool> fragile_variables(const Formula& formula, const Box& box);

}  // namespace drmax
