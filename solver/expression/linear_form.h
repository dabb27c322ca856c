// Expressions as weighted sums, and the way back to nodes.
#pragma once

#include <vector>

#include "solver/expression/graph.h"

namespace drmax {

// constant + the weighted variables + the weighted atoms. An atom is a node that is no sum or multiple of others.
struct LinearForm {
  double constant = 0;
  std::vector<Entry> linear;
  std::vector<Entry> atoms;  // each Entry names a node

  void add(const LinearForm& other, double weight);
  // Sorts the entries, adds up those that repeat, and drops what cancels up to rounding.
  void tidy();
};

// Opens the sums, differences and constant factors at the top of an expression. The result is tidy.
[[nodiscard]] LinearForm flattened(const Graph& graph, NodeId root);

// These add nodes to the graph, but none for a factor of 1 or a summand of 0.
[[nodiscard]] NodeId scaled(Graph& graph, double factor, NodeId node);
[[nodiscard]] NodeId sum_of(Graph& graph, std::vector<NodeId> terms);
[[nodiscard]] NodeId node_of(Graph& graph, const LinearForm& form);

}  // namespace drmax
