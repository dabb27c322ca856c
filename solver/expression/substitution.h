#pragma once

#include <unordered_map>

#include "solver/expression/linear_form.h"

namespace drmax {

// Copies expressions with some variables or nodes replaced. What is shared stays shared.
class Substitution {
 public:
  explicit Substitution(Graph& graph) : graph_(graph) {}

  // Each must come before any expression is asked for that holds what it replaces.
  void replace_variable(int i, NodeId by) { of_variable_[i] = by; }
  void replace_node(NodeId id, NodeId by) { of_node_[id] = by; }

  [[nodiscard]] NodeId operator()(NodeId root);
  // The same for the atoms of a form. The result is not tidy.
  [[nodiscard]] LinearForm operator()(LinearForm form);

 private:
  Graph& graph_;
  std::unordered_map<int, NodeId> of_variable_;
  std::unordered_map<NodeId, NodeId> of_node_;
};

}  // namespace drmax
