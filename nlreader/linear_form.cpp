#include "nlreader/linear_form.h"

#include <algorithm>

namespace drmax::nl {

std::vector<NodeId> opaque_below(const Expressions& expressions) {
  if (expressions.calls.empty()) return {};
  const Graph& graph = expressions.graph();
  std::vector<NodeId> opaque(graph.size(), -1);
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (graph.op(id) == Op::kOpaque) opaque[id] = id;
    for (const NodeId operand : graph.operands(id)) opaque[id] = std::max(opaque[id], opaque[operand]);
  }
  return opaque;
}

NodeId scaled(Graph& graph, double factor, NodeId node) {
  if (factor == 1) return node;
  if (factor == -1) return graph.op(node) == Op::kNegate ? graph.operands(node)[0] : graph.apply(Op::kNegate, {node});
  return graph.apply(Op::kMultiply, {graph.constant(factor), node});
}

NodeId sum_of(Graph& graph, std::vector<NodeId> terms) {
  std::erase_if(terms, [&](NodeId id) { return graph.op(id) == Op::kConstant && graph.value(id) == 0; });
  if (terms.empty()) return graph.constant(0);
  return terms.size() == 1 ? terms[0] : graph.apply(Op::kSum, terms);
}

NodeId node_of(Graph& graph, const Body& body) {
  std::vector<NodeId> terms{body.expression};
  for (const auto& [column, value] : body.linear) {
    if (value != 0) terms.push_back(scaled(graph, value, graph.variable(column)));
  }
  return sum_of(graph, std::move(terms));
}

}  // namespace drmax::nl
