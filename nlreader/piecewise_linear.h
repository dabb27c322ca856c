#pragma once

#include <optional>
#include <span>

#include "nlreader/graph_builder.h"

namespace drmax::nl {

// AMPL's piecewise-linear term, which is 0 at 0. `operands` are slope, breakpoint, slope, ..., slope, argument.
// A concave term becomes the minimum of its lines and a convex one their maximum, from which the curvature is plain.
// Empty unless the slopes and breakpoints are finite constants, and the breakpoints are in order.
[[nodiscard]] std::optional<NodeId> piecewise_linear(GraphBuilder& builder, std::span<const NodeId> operands);

}  // namespace drmax::nl
