// Operators that a graph lacks, in terms of those that it has. Where the bounds settle on which side of a switch the
// argument lies, the analysis drops the other side, and sees the plain formula.
#pragma once

#include "nlreader/graph_builder.h"

namespace drmax::nl {

// 1 / (1 + exp(-x)), to full precision and without overflow for any x.
[[nodiscard]] NodeId logistic(GraphBuilder& builder, NodeId x);

// The logarithm of that. It has no switch, so that it is seen to be concave on any box, and as in ASL no value where
// exp(-x) overflows.
[[nodiscard]] NodeId log_logistic(GraphBuilder& builder, NodeId x);

// |x|^p, negated if x < 0.
[[nodiscard]] NodeId signed_power(GraphBuilder& builder, NodeId x, NodeId p);

// x without its fraction.
[[nodiscard]] NodeId truncated(GraphBuilder& builder, NodeId x);

// The nearest whole number; of two, the even one, as in ASL.
[[nodiscard]] NodeId rounded(GraphBuilder& builder, NodeId x);

}  // namespace drmax::nl
