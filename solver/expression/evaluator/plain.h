// Values and gradients straight from a graph, with no analysis and no rewriting.
#pragma once

#include "solver/base/numbers.h"
#include "solver/expression/graph.h"

namespace drmax {

// The value of every node at x. NaN where it has none, and above an opaque node.
[[nodiscard]] Vector node_values(const Graph& graph, Point x);

// The formula as a function in so many variables. Unless it has an opaque part, threads may call it side by side.
// An empty gradient is not filled.
[[nodiscard]] Objective function_of(std::shared_ptr<const Formula> formula, int variables);

// The same, with a function for each opaque node, by its origin. None of them may evaluate a formula.
using CallTable = std::map<NodeId, Objective>;
[[nodiscard]] Objective function_with_calls(std::shared_ptr<const Formula> formula,
                                            std::shared_ptr<const CallTable> calls);

}  // namespace drmax
