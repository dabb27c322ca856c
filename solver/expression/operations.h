// What each operation of a graph means for numbers.
#pragma once

#include "solver/base/numbers.h"
#include "solver/expression/graph.h"

namespace drmax {

// The value of an operation on its operands; NaN where it is undefined, and for kOpaque.
[[nodiscard]] double compute(Op op, Point operands);

}  // namespace drmax
