#pragma once

#include "solver/expression/proof/jets.h"
#include "solver/expression/proof/shape.h"

namespace drmax {

// The shape of a node that is a function of its axis alone, by subdividing the axis's range until each sign is settled.
[[nodiscard]] Shape curve_shape(const Dag& dag, const Box& box, NodeId id, const Shape& axis, Budget& budget);

}  // namespace drmax
