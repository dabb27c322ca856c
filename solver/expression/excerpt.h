// Small parts of a large graph. The cost follows the size of the part, unless a comment says otherwise.
#pragma once

#include "solver/expression/graph.h"

namespace drmax {

// The nodes at or below the roots, ascending.
[[nodiscard]] std::vector<NodeId> nodes_below(const Graph& graph, std::span<const NodeId> roots);

// The variables of an expression, or of the atoms of a LinearForm, ascending.
[[nodiscard]] std::vector<int> support_of(const Graph& graph, NodeId root);
[[nodiscard]] std::vector<int> support_of(const Graph& graph, std::span<const Entry> atoms);

// Those below anything but a sum or a multiple, even if that cancels. A pass over the graph up to the root.
[[nodiscard]] std::vector<int> nonlinear_support(const Graph& graph, NodeId root);

[[nodiscard]] bool has_opaque_part(const Graph& graph, NodeId root);
// Below its root, or what it reports. A pass over the whole graph.
[[nodiscard]] bool has_opaque_part(const Formula& formula);

// An expression as a formula of its own, whose variable k is support[k].
struct Excerpt {
  std::shared_ptr<Formula> formula;
  std::vector<int> support;
};

[[nodiscard]] Excerpt excerpt(const Formula& formula, NodeId root);

}  // namespace drmax
