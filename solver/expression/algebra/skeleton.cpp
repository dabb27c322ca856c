#include "solver/expression/algebra/skeleton.h"

#include "solver/base/indices.h"
#include "solver/expression/operations.h"

namespace drmax {
namespace {

constexpr double kLargestExpandedPower = 16;

}  // namespace

Skeleton::Skeleton(const Graph& graph, NodeId root) {
  // Kept between calls, all -1, so that a small row in a large graph costs little.
  thread_local std::vector<int> spare;
  position_.swap(spare);
  position_.resize(std::max<std::size_t>(position_.size(), root + 1), -1);
  std::vector<NodeId> seen;
  std::vector<std::pair<NodeId, int>> path{{root, 0}};
  while (!path.empty()) {
    auto& [id, next] = path.back();
    const auto operands = graph.operands(id);
    while (next < operands.size() && position_[operands[next]] >= 0) ++next;
    if (next < operands.size()) {
      path.emplace_back(operands[next], 0);
      continue;
    }
    add(graph, id);
    position_[id] = size() - 1;
    seen.push_back(id);
    path.pop_back();
  }
  for (const NodeId id : seen) position_[id] = -1;
  position_.swap(spare);
}

void Skeleton::add(const Graph& graph, NodeId id) {
  const Op op = graph.op(id);
  const int first = static_cast<int>(links_.size());
  Node node{Kind::kConstant, first, first, graph.value(id)};
  values_.clear();
  bool constant = op != Op::kOpaque;
  for (const NodeId operand : graph.operands(id)) {
    const Node& below = nodes_[position_[operand]];
    links_.push_back({position_[operand], 1});
    values_.push_back(below.kind == Kind::kConstant ? below.number : kNaN);
    constant = constant && below.kind == Kind::kConstant;
  }
  if (op == Op::kVariable) {
    node.kind = Kind::kVariable;
  } else if (!constant) {
    node.kind = relink(op, first);
    fold_if_constant(node);
  } else if (op != Op::kConstant) {
    node.number = compute(op, values_);
    links_.resize(first);
  }
  node.last = static_cast<int>(links_.size());
  nodes_.push_back(node);
}

// As y^0 is, and an `if` that surely takes a number.
void Skeleton::fold_if_constant(Node& node) {
  const auto links = std::span(links_).subspan(node.first);
  if (node.kind == Kind::kAtom || links.size() > 1 || (!links.empty() && nodes_[links[0].node].kind != Kind::kConstant))
    return;
  node.kind = Kind::kConstant;
  node.number = links.empty() ? 1 : links[0].weight * nodes_[links[0].node].number;
  links_.resize(node.first);
}

// Rewrites the links from `first` on as those of a weighted sum or of a product, if the operation is one.
Skeleton::Kind Skeleton::relink(Op op, int first) {
  const auto known = [&](int k) { return std::isfinite(values_[k]); };
  const auto scaled = [&](int k, double weight) {
    links_[first] = {links_[first + k].node, weight};
    links_.resize(first + 1);
    return Kind::kSum;
  };
  if (op == Op::kSubtract || op == Op::kNegate) links_.back().weight = -1;
  if (op == Op::kSum || op == Op::kSubtract || op == Op::kNegate) return Kind::kSum;
  if (op == Op::kMultiply && known(0)) return scaled(1, values_[0]);
  if (op == Op::kMultiply) return known(1) ? scaled(0, values_[1]) : Kind::kProduct;
  if (op == Op::kDivide && known(1) && std::isfinite(1 / values_[1])) return scaled(0, 1 / values_[1]);
  if (op == Op::kIf && known(0)) return scaled(values_[0] != 0 ? 1 : 2, 1);
  if ((op == Op::kMin || op == Op::kMax) && values_.size() == 1) return scaled(0, 1);
  if (op == Op::kPower && values_[1] >= 0 && values_[1] <= kLargestExpandedPower && values_[1] == rint(values_[1])) {
    return power(first, static_cast<int>(values_[1]));
  }
  return Kind::kAtom;
}

Skeleton::Kind Skeleton::power(int first, int exponent) {
  const Link base = links_[first];
  links_.resize(first);
  links_.insert(links_.end(), exponent, base);
  return exponent == 1 ? Kind::kSum : Kind::kProduct;
}

std::vector<int> variables_below(const Skeleton& nodes, std::vector<char> marked) {
  std::vector<int> variables;
  std::vector<bool> listed;
  for (int k = nodes.size() - 1; k >= 0; --k) {
    if (marked[k] == 0) continue;
    for (const auto& link : nodes.links(k)) marked[link.node] = 1;
    if (nodes[k].kind != Skeleton::Kind::kVariable) continue;
    const auto index = static_cast<int>(nodes[k].number);
    // A long expression repeats its variables, and can afford a table of them.
    if (index < nodes.size()) {
      listed.resize(nodes.size());
      if (listed[index]) continue;
      listed[index] = true;
    }
    variables.push_back(index);
  }
  return sorted_set(std::move(variables));
}

}  // namespace drmax
