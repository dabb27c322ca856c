#include "solver/expression/excerpt.h"

#include <algorithm>
#include <cmath>

#include "solver/base/indices.h"

namespace drmax {
namespace {

std::vector<int> variables_among(const Graph& graph, std::span<const NodeId> nodes) {
  std::vector<int> variables;
  for (const NodeId id : nodes) {
    if (graph.op(id) == Op::kVariable) variables.push_back(graph.index(id));
  }
  return sorted_set(std::move(variables));
}

}  // namespace

std::vector<NodeId> nodes_below(const Graph& graph, std::span<const NodeId> roots) {
  thread_local std::vector<bool> seen;  // all false between calls, so that a small part of a large graph costs little
  if (seen.size() < graph.size()) seen.resize(graph.size());
  std::vector<NodeId> nodes;
  const auto meet = [&](NodeId id) {
    if (!seen[id]) nodes.push_back(id);
    seen[id] = true;
  };
  std::ranges::for_each(roots, meet);
  for (std::size_t next = 0; next != nodes.size();) std::ranges::for_each(graph.operands(nodes[next++]), meet);
  if (16 * nodes.size() < graph.size()) {
    std::ranges::sort(nodes);
  } else {
    nodes.clear();
    for (NodeId id = 0; id < graph.size(); ++id) {
      if (seen[id]) nodes.push_back(id);
    }
  }
  for (const NodeId id : nodes) seen[id] = false;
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

std::vector<int> nonlinear_support(const Graph& graph, NodeId root) {
  enum Place : std::uint8_t { kUnused, kInSum, kInAtom };
  std::vector<Place> places(root + 1);
  places[root] = kInSum;
  std::vector<NodeId> variables;
  const auto is_factor = [&](NodeId id) { return graph.op(id) == Op::kConstant && std::isnormal(graph.value(id)); };
  for (NodeId id = root; id >= 0; --id) {
    if (places[id] == kUnused) continue;
    const Op op = graph.op(id);
    const auto x = graph.operands(id);
    const bool is_linear = op == Op::kSum || op == Op::kSubtract || op == Op::kNegate ||
                           (op == Op::kMultiply && is_factor(x[0])) ||
                           ((op == Op::kMultiply || op == Op::kDivide) && is_factor(x[1]));
    for (const NodeId operand : x) places[operand] = std::max(places[operand], is_linear ? places[id] : kInAtom);
    if (op == Op::kVariable && places[id] == kInAtom) variables.push_back(id);
  }
  return variables_among(graph, variables);
}

bool has_opaque_part(const Graph& graph, NodeId root) {
  return std::ranges::any_of(nodes_below(graph, {&root, 1}), [&](NodeId id) { return graph.op(id) == Op::kOpaque; });
}

bool has_opaque_part(const Formula& formula) {
  const std::vector<bool> used = formula.used_nodes();
  for (NodeId id = 0; id < used.size(); ++id) {
    if (used[id] && formula.graph.op(id) == Op::kOpaque) return true;
  }
  return false;
}

Excerpt excerpt(const Formula& formula, NodeId root) {
  const Graph& graph = formula.graph;
  const std::vector<NodeId> nodes = nodes_below(graph, {&root, 1});
  Excerpt part{std::make_shared<Formula>(), variables_among(graph, nodes)};
  Graph& own = part.formula->graph;
  std::vector<NodeId> operands;
  for (const NodeId id : nodes) {
    operands.clear();
    for (const NodeId operand : graph.operands(id)) operands.push_back(place_in(nodes, operand));
    part.formula->root = graph.op(id) == Op::kVariable ? own.variable(place_in(part.support, graph.index(id)))
                                                       : own.copy(graph, id, operands);
    if (auto call = formula.known_call(id)) part.formula->known_calls[graph.origin(id)] = std::move(call);
  }
  part.formula->evaluator = formula.evaluator;
  return part;
}

}  // namespace drmax
