// The rows and objectives of a file, seen as affine parts and as nodes of the graph.
#pragma once

#include <vector>

#include "nlreader/contents.h"
#include "solver/expression/affine_part.h"

namespace drmax::nl {

// For each node, a kOpaque node at or below it, or -1. Empty if the graph has none.
[[nodiscard]] std::vector<NodeId> opaque_below(const Expressions& expressions);

// These add nodes to the graph, but none for a factor of 1 or a summand of 0.
[[nodiscard]] NodeId scaled(Graph& graph, double factor, NodeId node);
[[nodiscard]] NodeId sum_of(Graph& graph, std::vector<NodeId> terms);
[[nodiscard]] NodeId node_of(Graph& graph, const Body& body);

}  // namespace drmax::nl
