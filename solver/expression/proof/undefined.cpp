#include "solver/expression/proof/undefined.h"

#include "solver/expression/proof/ranges.h"

namespace drmax {

bool surely_undefined(const Formula& formula, const Box& box) {
  Ranges ranges(formula.graph, box);
  return !ranges[formula.root] || std::ranges::any_of(formula.reported, [&](NodeId id) { return !ranges[id]; });
}

std::vector<bool> fragile_variables(const Formula& formula, const Box& box) {
  const Graph& graph = formula.graph;
  const auto is_polynomial = [](Op op) {
    return op <= Op::kSum || op == Op::kSubtract || op == Op::kMultiply || op == Op::kNegate;
  };
  const std::vector<bool> used = formula.used_nodes();
  Ranges ranges(graph, box);
  std::vector<bool> marked(graph.size());
  std::vector<bool> fragile(box.size());
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    if (used[id] && !is_polynomial(graph.op(id))) marked[id] = marked[id] || !ranges.is_defined(id);
    if (!marked[id]) continue;
    for (const NodeId operand : graph.operands(id)) marked[operand] = true;
    if (graph.op(id) == Op::kVariable) fragile[graph.index(id)] = true;
  }
  return fragile;
}

}  // namespace drmax
