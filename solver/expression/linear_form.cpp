#include "solver/expression/linear_form.h"

#include <algorithm>
#include <map>

#include "solver/expression/algebra/coefficient.h"

namespace drmax {
namespace {

void merge_repeats(std::vector<Entry>& entries) {
  std::ranges::stable_sort(entries, {}, &Entry::column);
  std::size_t kept = 0;
  for (std::size_t k = 0; k < entries.size();) {
    const int column = entries[k].column;
    Coefficient sum;
    for (; k < entries.size() && entries[k].column == column; ++k) sum += Coefficient(entries[k].value);
    if (sum.settled() != 0) entries[kept++] = {column, sum.settled()};
  }
  entries.resize(kept);
}

}  // namespace

void LinearForm::add(const LinearForm& other, double weight) {
  constant += weight * other.constant;
  for (const auto& [i, value] : other.linear) linear.push_back({i, weight * value});
  for (const auto& [node, value] : other.atoms) atoms.push_back({node, weight * value});
}

void LinearForm::tidy() {
  merge_repeats(linear);
  merge_repeats(atoms);
}

// A node's weight is complete once all nodes after it are opened, so a shared sum is opened only once.
LinearForm flattened(const Graph& graph, NodeId root) {
  const auto is_factor = [&](NodeId id) { return graph.op(id) == Op::kConstant && std::isnormal(graph.value(id)); };
  LinearForm form;
  for (std::map<NodeId, double, std::greater<>> weights{{root, 1}}; !weights.empty();) {
    const auto [id, weight] = *weights.begin();
    weights.erase(weights.begin());
    const Op op = graph.op(id);
    const auto x = graph.operands(id);
    if (op == Op::kConstant) {
      form.constant += weight * graph.value(id);
    } else if (op == Op::kVariable) {
      form.linear.push_back({graph.index(id), weight});
    } else if (op == Op::kSum || op == Op::kSubtract || op == Op::kNegate) {
      for (int k = 0; k < x.size(); ++k) weights[x[k]] += op != Op::kSum && k + 1 == x.size() ? -weight : weight;
    } else if (op == Op::kMultiply && (is_factor(x[0]) || is_factor(x[1]))) {
      const int k = is_factor(x[0]) ? 0 : 1;
      weights[x[1 - k]] += weight * graph.value(x[k]);
    } else if (op == Op::kDivide && is_factor(x[1])) {
      weights[x[0]] += weight / graph.value(x[1]);
    } else {
      form.atoms.push_back({id, weight});
    }
  }
  form.tidy();
  return form;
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

NodeId node_of(Graph& graph, const LinearForm& form) {
  std::vector<NodeId> terms;
  if (form.constant != 0) terms.push_back(graph.constant(form.constant));
  for (const auto& [node, value] : form.atoms) terms.push_back(scaled(graph, value, node));
  for (const auto& [column, value] : form.linear) {
    if (value != 0) terms.push_back(scaled(graph, value, graph.variable(column)));
  }
  return sum_of(graph, std::move(terms));
}

}  // namespace drmax
