// Small parts of a large graph. The cost of each follows the size of the part.
#pragma once

#include "solver/expression/graph.h"

namespace drmax {

// The nodes at or below the roots, ascending.
[[nodiscard]] std::vector<NodeId> nodes_below(const Graph& graph, std::span<const NodeId> roots);

// The variables among those nodes, ascending.
[[nodiscard]] std::vector<int> variables_among(const Graph& graph, std::span<const NodeId> nodes);

[[nodiscard]] bool any_opaque(const Graph& graph, std::span<const NodeId> nodes);

// An expression as a formula of its own, whose variable k is support[k].
struct Excerpt {
  std::shared_ptr<Formula> formula;
  std::vector<int> support;
};

[[nodiscard]] Excerpt excerpt(const Formula& formula, NodeId root);

}  // namespace drmax
