#include "solver/expression/evaluator/plain.h"

#include "solver/expression/algebra/elementary.h"
#include "solver/expression/excerpt.h"
#include "solver/expression/operations.h"

namespace drmax {
namespace {

double value_of_node(const Graph& graph, NodeId id, Point x, Point values, Vector& operands) {
  const Op op = graph.op(id);
  if (op == Op::kConstant) return graph.value(id);
  if (op == Op::kVariable) return graph.index(id) < x.size() ? x[graph.index(id)] : kNaN;
  operands.clear();
  for (const NodeId operand : graph.operands(id)) operands.push_back(values[operand]);
  const double value = compute(op, operands);
  return std::isfinite(value) ? value : kNaN;
}

// Passes a node's derivative on to its operands.
void pass_down(const Graph& graph, NodeId id, Point values, Vector& adjoints) {
  const Op op = graph.op(id);
  const auto x = graph.operands(id);
  const auto pass = [&](int k, double slope) { adjoints[x[k]] += adjoints[id] * slope; };
  const double a = values[x.front()];
  const double b = values[x.back()];
  // clang-format off
  switch (op) {
    case Op::kSum: for (int k = 0; k < x.size(); ++k) pass(k, 1); return;
    case Op::kMin: case Op::kMax: adjoints[*std::ranges::find(x, values[id], [&](NodeId k) { return values[k]; })] += adjoints[id]; return;
    case Op::kSubtract: pass(0, 1); return pass(1, -1);
    case Op::kNegate: return pass(0, -1);
    case Op::kMultiply: pass(0, b); return pass(1, a);
    case Op::kDivide: pass(0, 1 / b); return pass(1, -values[id] / b);
    case Op::kPower: pass(0, b == 0 ? 0 : b * std::pow(a, b - 1)); return pass(1, a == 0 && b > 0 ? 0 : values[id] * std::log(a));
    case Op::kAtan2: pass(0, b / (a * a + b * b)); return pass(1, -a / (a * a + b * b));
    case Op::kSqrt: return pass(0, 0.5 / values[id]);
    case Op::kLog10: return pass(0, 1 / (a * std::log(10.0)));
    case Op::kIf: return pass(a != 0 ? 1 : 2, 1);
    default: if (!jumps(op)) pass(0, elementary(op, 0, a).slope);
  }
  // clang-format on
}

double evaluate_nodes(const Formula& formula, std::span<const NodeId> nodes, const CallTable* calls, Point x,
                      std::span<double> gradient) {
  const Graph& graph = formula.graph;
  thread_local Vector values;
  thread_local Vector adjoints;
  thread_local Vector operands;
  values.resize(std::max<std::size_t>(values.size(), graph.size()));
  std::map<NodeId, Vector> slopes_of_calls;
  for (const NodeId id : nodes) {
    if (graph.op(id) != Op::kOpaque) {
      values[id] = value_of_node(graph, id, x, values, operands);
      continue;
    }
    Vector arguments;
    for (const NodeId operand : graph.operands(id)) arguments.push_back(values[operand]);
    Vector& slopes = slopes_of_calls[id] = Vector(arguments.size(), kNaN);
    const double value = all_finite(arguments) ? calls->at(graph.origin(id))(arguments, slopes) : kNaN;
    values[id] = std::isfinite(value) ? value : kNaN;
  }
  const auto has_value = [&](NodeId id) { return std::isfinite(values[id]); };
  const bool defined = has_value(formula.root) && std::ranges::all_of(formula.reported, has_value);
  std::ranges::fill(gradient, defined ? 0 : kNaN);
  if (!defined) return kNaN;
  if (gradient.empty()) return values[formula.root];
  adjoints.resize(values.size());
  for (const NodeId id : nodes) adjoints[id] = id == formula.root ? 1 : 0;
  for (auto id = nodes.rbegin(); id != nodes.rend(); ++id) {
    if (adjoints[*id] == 0) continue;
    if (graph.op(*id) == Op::kVariable) gradient[graph.index(*id)] += adjoints[*id];
    if (graph.op(*id) == Op::kOpaque) {
      for (auto slope = slopes_of_calls[*id].begin(); const NodeId operand : graph.operands(*id))
        adjoints[operand] += adjoints[*id] * *slope++;
    } else if (!graph.operands(*id).empty()) {
      pass_down(graph, *id, values, adjoints);
    }
  }
  for (double& slope : gradient) slope = std::isfinite(slope) ? slope : kNaN;
  return values[formula.root];
}

}  // namespace

Vector node_values(const Graph& graph, Point x) {
  Vector values(graph.size());
  Vector operands;
  for (NodeId id = 0; id < graph.size(); ++id) values[id] = value_of_node(graph, id, x, values, operands);
  return values;
}

Objective function_with_calls(std::shared_ptr<const Formula> formula, std::shared_ptr<const CallTable> calls) {
  std::vector<NodeId> nodes;
  const std::vector<bool> used = formula->used_nodes();
  for (NodeId id = 0; id < used.size(); ++id) {
    if (used[id]) nodes.push_back(id);
  }
  return [formula = std::move(formula), calls = std::move(calls), nodes = std::move(nodes)](
             Point x, std::span<double> gradient) { return evaluate_nodes(*formula, nodes, calls.get(), x, gradient); };
}

Objective function_of(std::shared_ptr<const Formula> formula, int variables) {
  return has_opaque_part(*formula) ? formula->evaluator(*formula, variables)
                                   : function_with_calls(std::move(formula), nullptr);
}

}  // namespace drmax
