#pragma once

#include "solver/base/box.h"
#include "solver/expression/algebra/dag.h"
#include "solver/expression/algebra/interval.h"

namespace drmax {

// If a linear form is 0 at its lowest or highest corner but for rounding, the one that is computed as exactly 0 there.
// Otherwise the node itself. Folding the constants of (x - 0.1) / 3 + (y - 0.7) / 3 must not cost its root a value.
[[nodiscard]] NodeId anchored(Dag& dag, const Box& box, NodeId id);

// Has the rounding of constants of this size changed how far a range stays from 0? In (2 - x) + 1e-20 it takes all.
[[nodiscard]] bool loses_margin(Interval written, Interval folded, double constants);

}  // namespace drmax
