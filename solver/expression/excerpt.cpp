#include "solver/expression/excerpt.h"

#include <algorithm>
#include <unordered_set>

namespace drmax {
namespace {

std::vector<int> variables_among(const Graph& graph, std::span<const NodeId> nodes) {
  std::vector<int> variables;
  for (const NodeId id : nodes) {
    if (graph.op(id) == Op::kVariable) variables.push_back(graph.index(id));
  }
  std::ranges::sort(variables);
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

}  // namespace

std::vector<NodeId> nodes_below(const Graph& graph, std::span<const NodeId> roots) {
  std::vector<NodeId> nodes;
  std::unordered_set<NodeId> seen;
  const auto meet = [&](NodeId id) {
    if (seen.insert(id).second) nodes.push_back(id);
  };
  std::ranges::for_each(roots, meet);
  for (std::size_t next = 0; next != nodes.size();) std::ranges::for_each(graph.operands(nodes[next++]), meet);
  std::ranges::sort(nodes);
  return nodes;
}

std::vector<int> support_of(const Graph& graph, NodeId root) {
  return variables_among(graph, nodes_below(graph, {&root, 1}));
}

std::vector<int> support_of(const Graph& graph, std::span<const Entry> atoms) {
  std::vector<NodeId> roots;
  for (const Entry& atom : atoms) roots.push_back(atom.column);
  return variables_among(graph, nodes_below(graph, roots));
}

bool any_opaque(const Graph& graph, std::span<const NodeId> nodes) {
  return std::ranges::any_of(nodes, [&](NodeId id) { return graph.op(id) == Op::kOpaque; });
}

Excerpt excerpt(const Formula& formula, NodeId root) {
  const Graph& graph = formula.graph;
  const std::vector<NodeId> nodes = nodes_below(graph, {&root, 1});
  Excerpt part{std::make_shared<Formula>(), variables_among(graph, nodes)};
  const auto place = [](const std::vector<int>& list, int member) {
    return static_cast<int>(std::ranges::lower_bound(list, member) - list.begin());
  };
  Graph& own = part.formula->graph;
  std::vector<NodeId> operands;
  for (const NodeId id : nodes) {
    operands.clear();
    for (const NodeId operand : graph.operands(id)) operands.push_back(place(nodes, operand));
    part.formula->root = graph.op(id) == Op::kVariable ? own.variable(place(part.support, graph.index(id)))
                                                       : own.copy(graph, id, operands);
  }
  part.formula->evaluator = formula.evaluator;
  return part;
}

}  // namespace drmax
