#pragma once

#include "solver/base/box.h"
#include "solver/base/limits.h"
#include "solver/expression/graph.h"

namespace drmax {

// The formula with each repeated subexpression stored once, and with fixed variables and constant parts replaced by
// their values. No operation is reordered, so it rounds just as the original does. A file spells out every repetition,
// and this is the only pass over all of them.
[[nodiscard]] Formula share_subexpressions(const Formula& formula, const Box& box, Point direction,
                                           const Limits& limits);

}  // namespace drmax
