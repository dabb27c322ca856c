#pragma once

#include "solver/base/box.h"
#include "solver/expression/algebra/dag.h"

namespace drmax {

// If a linear form is 0 at its lowest or highest corner but for rounding, the one that is computed as exactly 0 there.
// Otherwise the node itself. Folding the constants of (x - 0.1) / 3 + (y - 0.7) / 3 must not cost its root a value.
[[nodiscard]] NodeId anchored(Dag& dag, const Box& box, NodeId id);

}  // namespace drmax
