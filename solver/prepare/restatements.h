// Other ways to write a row whose nonlinear part stands alone, which are easier to bound. Points are still judged by
// the row as it was written.
#pragma once

#include "solver/base/box.h"
#include "solver/expression/graph.h"

namespace drmax {

// Wherever  sign * formula >= side  holds in the box, with whole values of the integer variables, the result is at
// least 0. Empty if there is no such restatement.
[[nodiscard]] std::optional<Formula> restated(Formula formula, double sign, double side, const Box& box,
                                              const std::vector<bool>& integer);

}  // namespace drmax
