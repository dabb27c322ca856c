#include <fmt/format.h>

#include <set>

#include "solver/expression/algebra/elementary.h"
#include "solver/expression/substitution.h"
#include "solver/presolve/reductions.h"

namespace drmax {
namespace {

bool takes_no_negative(const Graph& graph, NodeId id) {
  const Op op = graph.op(id);
  if (op != Op::kPower) return op == Op::kLog || op == Op::kLog10 || op == Op::kSqrt;
  const NodeId exponent = graph.operands(id)[1];
  return graph.op(exponent) == Op::kConstant && !is_whole(graph.value(exponent));
}

std::vector<bool> affine_nodes(const Graph& graph) {
  std::vector<bool> affine(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const Op op = graph.op(id);
    const auto x = graph.operands(id);
    const auto is_constant = [&](int k) { return graph.op(x[k]) == Op::kConstant; };
    const bool keeps = op <= Op::kSum || op == Op::kSubtract || op == Op::kNegate ||
                       (op == Op::kMultiply && (is_constant(0) || is_constant(1))) ||
                       (op == Op::kDivide && is_constant(1));
    affine[id] = keeps && std::ranges::all_of(x, [&](NodeId operand) { return affine[operand]; });
  }
  return affine;
}

// The affine arguments that are negative at no feasible point. One in a branch may be, where the branch is not taken.
std::set<NodeId> signed_arguments(const Workpiece& work, bool of_objective) {
  const Graph& graph = work.graph();
  std::vector<bool> always(graph.size());
  always[work.formula().root] = of_objective;
  for (const NodeId id : work.formula().reported) always[id] = of_objective;
  for (const std::vector<Entry>& atoms : work.atoms) {
    for (const Entry& atom : atoms) always[atom.column] = true;
  }
  std::set<NodeId> arguments;
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    if (!always[id]) continue;
    const Op op = graph.op(id);
    const auto operands = graph.operands(id);
    for (const NodeId operand : op == Op::kIf || op == Op::kAnd || op == Op::kOr ? operands.first(1) : operands)
      always[operand] = true;
    if (takes_no_negative(graph, id) && graph.op(operands[0]) != Op::kConstant) arguments.insert(operands[0]);
  }
  if (!arguments.empty()) std::erase_if(arguments, [affine = affine_nodes(graph)](NodeId id) { return !affine[id]; });
  return arguments;
}

bool is_negative_somewhere(const LinearForm& sum, const Box& box) {
  Sum most_below(-sum.constant);
  int moving = 0;
  for (const auto& [i, value] : sum.linear) {
    most_below -= value * (value > 0 ? box.lower[i] : box.upper[i]);
    moving += box.fixed(i) ? 0 : 1;
  }
  return moving > 1 && sum.atoms.empty() &&
         (most_below.value() == kInfinity || most_below.value() > kRounding * most_below.magnitude());
}

}  // namespace

void bound_by_domains(Workpiece& work) {
  for (const NodeId id : signed_arguments(work, /*of_objective=*/false)) {
    work.limits.check();
    const LinearForm sum = flattened(work.graph(), id);
    if (sum.linear.size() != 1 || !sum.atoms.empty()) continue;
    const auto [i, slope] = sum.linear[0];
    Variable& variable = work.variables[i];
    const double edge = -sum.constant / slope + 0.0;
    if (variable.lower < edge && edge < variable.upper) (slope > 0 ? variable.lower : variable.upper) = edge;
  }
}

std::vector<LinearForm> add_domain_variables(Workpiece& work) {
  std::vector<LinearForm> sums;
  std::vector<NodeId> nodes;
  for (const NodeId id : signed_arguments(work, /*of_objective=*/true)) {
    work.limits.check();
    LinearForm sum = flattened(work.graph(), id);
    if (sum.linear.size() < 2 || !is_negative_somewhere(sum, work.box())) continue;
    sums.push_back(std::move(sum));
    nodes.push_back(id);
  }
  if (sums.empty()) return sums;

  Formula& formula = work.own_formula();
  Substitution substitute(formula.graph);
  for (int k = 0; k < sums.size(); ++k) {
    const auto column = static_cast<int>(work.variables.size());
    const std::string name =
        fmt::format("the sum that holds {} in a root or logarithm", work.variables[sums[k].linear[0].column].name);
    substitute.replace_node(nodes[k], formula.graph.variable(column));
    work.variables.push_back({.name = name});
    work.rows.push_back({sums[k].linear, -sums[k].constant, -sums[k].constant, name});
    work.rows.back().entries.push_back({column, -1});
  }
  formula.root = substitute(formula.root);
  for (NodeId& id : formula.reported) id = substitute(id);
  for (std::vector<Entry>& atoms : work.atoms) {
    for (Entry& atom : atoms) atom.column = substitute(atom.column);
  }
  work.atoms.resize(work.rows.size());
  return sums;
}

}  // namespace drmax
