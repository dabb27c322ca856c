#include "solver/expression/algebra/dag.h"

#include <utility>

#include "solver/base/indices.h"
#include "solver/expression/algebra/elementary.h"

namespace drmax {
namespace {

constexpr std::int64_t kFlatteningWork = 2'000'000;
constexpr std::int64_t kFlatteningWorkPerNode = 32;
constexpr int kLargestFusedGroup = 16;  // the search for pairs is quadratic

bool nearly_equal(double a, double b) { return std::abs(a - b) <= 4 * kEpsilon * std::abs(a); }

// Sorts the links, adds up the weights of each node, and drops zeros.
void merge(std::vector<Link>& links) {
  const auto before = [](const Link& a, const Link& b) { return a.node < b.node; };
  if (!std::is_sorted(links.begin(), links.end(), before)) std::stable_sort(links.begin(), links.end(), before);
  std::size_t kept = 0;
  for (std::size_t k = 0; k < links.size();) {
    const NodeId node = links[k].node;
    CompensatedSum weight;
    for (; k < links.size() && links[k].node == node; ++k) weight.add(links[k].weight);
    if (weight.value() != 0) links[kept++] = {node, weight.value()};
  }
  links.resize(kept);
}

// The nodes reached from the roots through those that are to be `opened`, in no order.
template <class Opened>
std::vector<NodeId> reach(const Dag& dag, Links roots, Opened opened) {
  thread_local std::vector<bool> seen;  // all false between calls, so that a small part of a large graph costs little
  if (seen.size() < dag.size()) seen.resize(dag.size());
  std::vector<NodeId> found;
  found.reserve(roots.size() + 16);
  const auto visit = [&](Links links) {
    for (const Link& link : links) {
      if (!seen[link.node]) found.push_back(link.node);
      seen[link.node] = true;
    }
  };
  visit(roots);
  for (std::size_t k = 0; k < found.size(); ++k) {
    if (opened(found[k])) visit(dag.links(found[k]));
  }
  for (const NodeId id : found) seen[id] = false;
  return found;
}

}  // namespace

Dag::Dag(NodeId nodes, std::vector<bool> binary)
    : known_(nodes), work_(kFlatteningWork + kFlatteningWorkPerNode * nodes), binary_(std::move(binary)) {
  nodes_.reserve(std::size_t{2} * nodes);
  links_.reserve(std::size_t{8} * nodes);
}

NodeId Dag::verbatim(Op op, double number, Links operands) {
  number += 0.0;  // one zero
  std::uint64_t hash = mix(static_cast<std::uint64_t>(op), bits(number));
  for (const Link& link : operands) hash = mix(hash, link.node + bits(link.weight));
  const NodeId id = known_.find_or_enter(hash, size(), [&](NodeId other) {
    return nodes_[other].op == op && bits(nodes_[other].number) == bits(number) &&
           std::ranges::equal(links(other), operands);
  });
  if (id < size()) return id;
  Node node{.op = op, .first = static_cast<int>(links_.size()), .count = static_cast<int>(operands.size())};
  node.number = number;
  node.self = {id, 1};
  links_.insert(links_.end(), operands.begin(), operands.end());
  describe(node);
  nodes_.push_back(node);
  return id;
}

void Dag::describe(Node& node) const {
  if (node.op == Op::kVariable) {
    node.variable = static_cast<int>(node.number);
    node.axis = node.self.node;
    node.degree = 1;
    return;
  }
  double degree = 0;
  node.chooses = node.op == Op::kIf || node.op == Op::kMin || node.op == Op::kMax;
  for (int k = node.first; k < node.first + node.count; ++k) {
    const Node& operand = nodes_[links_[k].node];
    node.opaque = node.opaque || operand.opaque;
    node.chooses = node.chooses || operand.chooses;
    degree = node.op == Op::kMultiply ? degree + operand.degree : std::max<double>(degree, operand.degree);
    if (operand.variable == kNone) continue;
    node.variable = node.variable == kNone || node.variable == operand.variable ? operand.variable : kSeveral;
    node.axis = node.axis == kNone || node.axis == operand.axis ? operand.axis : node.self.node;
  }
  if (node.op == Op::kFixedPower && is_whole(node.number) && node.number > 0) {
    degree *= node.number;
  } else if (node.op != Op::kSum && node.op != Op::kMultiply && node.op != Op::kConstant) {
    degree = kHighDegree;
  }
  node.degree = static_cast<int>(std::min<double>(degree, kHighDegree));
  if (node.op == Op::kOpaque) {
    node.opaque = true;
    node.variable = kSeveral;
    node.axis = node.self.node;
  }
}

NodeId Dag::sum(double constant, Links summands) {
  CompensatedSum total;
  total.add(constant);
  std::vector<Link> flat;
  flat.reserve(summands.size() + 2);
  for (const auto& [id, weight] : summands) {
    if (weight == 0) continue;
    if (nodes_[id].op == Op::kConstant || (nodes_[id].op == Op::kSum && may_flatten(id))) {
      if (nodes_[id].number != 0) total.add(weight * nodes_[id].number);
      for (const Link& inner : links(id)) flat.push_back({inner.node, weight * inner.weight});
    } else {
      flat.push_back({id, weight});
    }
  }
  merge(flat);
  if (flat.empty()) return this->constant(total.value());
  if (flat.size() == 1 && flat[0].weight == 1 && total.value() == 0) return flat[0].node;
  return verbatim(Op::kSum, total.value(), flat);
}

NodeId Dag::flat_sum(Links summands) {
  work_ = std::max<std::int64_t>(work_, 0);
  for (const Link& summand : summands) work_ += nodes_[summand.node].op == Op::kSum ? nodes_[summand.node].count : 0;
  return sum(0, summands);
}

// Opens nested products and powers, and takes out the constant factor, which it returns.
double Dag::unpack(std::vector<Power>& factors) {
  double coefficient = 1;
  for (std::size_t k = 0; k < factors.size();) {
    const auto [base, exponent] = factors[k];
    const Node& node = nodes_[base];
    const auto raised = [e = exponent](double value) { return e == 1 ? value : std::pow(value, e); };
    const bool whole = exponent == 1 || is_whole(exponent);
    if (node.op == Op::kConstant) {
      coefficient *= raised(node.number);
      factors[k] = factors.back();
      factors.pop_back();
    } else if (node.op == Op::kSum && node.count == 1 && node.number == 0 && whole &&
               std::isnormal(coefficient * raised(links(base)[0].weight))) {
      coefficient *= raised(links(base)[0].weight);
      factors[k].base = operand(base);
    } else if (node.op == Op::kFixedPower && (whole || std::fmod(node.number, 2) != 0)) {  // sqrt(u^2) is not u
      factors[k] = {operand(base), exponent * node.number};
    } else if (node.op == Op::kMultiply && whole && may_flatten(base)) {
      factors[k].base = operand(base);
      for (const Link& link : links(base).subspan(1)) factors.push_back({link.node, exponent});
    } else {
      ++k;
    }
  }
  return coefficient;
}

// Joins u with log u, and u with 1 / (a u + b): each pair has a shape that its members do not show.
// A factor that is used up gets the exponent 0. Returns the constant that the product must be multiplied by.
double Dag::fuse(std::span<Power> group) {
  double coefficient = 1;
  if (group.size() < 2 || group.size() > kLargestFusedGroup) return coefficient;
  for (Power& partner : group) {
    const bool logarithm = partner.exponent == 1 && nodes_[partner.base].op == Op::kLog;
    if (!logarithm && partner.exponent != -1) continue;
    const NodeId v = logarithm ? operand(partner.base) : partner.base;
    for (Power& factor : group) {
      const auto ratio = factor.exponent == 1 ? proportion(factor.base, v) : std::nullopt;
      if (!ratio || (logarithm && !nearly_equal(offset(factor.base), *ratio * offset(v)))) continue;
      if (logarithm) coefficient *= *ratio;
      factor.base = logarithm ? apply(Op::kXLogX, v) : verbatim(Op::kDivide, 0, {{{factor.base}, {v}}});
      partner.exponent = 0;
      break;
    }
  }
  return coefficient;
}

NodeId Dag::raise(const Power& power) {
  const Node& base = nodes_[power.base];
  const bool binary = base.op == Op::kVariable && base.variable < binary_.size() && binary_[base.variable];
  if (power.exponent == 1 || (binary && power.exponent > 0)) return power.base;
  return verbatim(Op::kFixedPower, power.exponent, {{{power.base}}});
}

NodeId Dag::multiply(Links factors) {
  if (factors.empty()) return constant(1);
  return factors.size() == 1 ? factors[0].node : verbatim(Op::kMultiply, 0, factors);
}

NodeId Dag::product(std::vector<Power> factors) {
  double coefficient = unpack(factors);
  const auto variable_of = [&](const Power& power) { return nodes_[power.base].variable; };
  std::ranges::sort(factors, {}, [&](const Power& power) { return std::pair(variable_of(power), power.base); });
  std::size_t kept = 0;
  for (const Power& factor : factors) {
    if (kept > 0 && factors[kept - 1].base == factor.base) {
      factors[kept - 1].exponent += factor.exponent;
    } else {
      factors[kept++] = factor;
    }
  }
  std::vector<Link> operands;
  operands.reserve(kept);
  for (std::size_t first = 0, last = 0; first < kept; first = last) {
    const int variable = variable_of(factors[first]);
    while (last < kept && variable_of(factors[last]) == variable) ++last;
    const std::span group = std::span(factors).subspan(first, last - first);
    coefficient *= fuse(group);
    const std::size_t start = operands.size();
    for (const Power& factor : group) {
      if (factor.exponent != 0) operands.push_back({raise(factor)});
    }
    if (variable < 0 || operands.size() < start + 2) continue;
    operands[start] = {multiply(Links(operands).subspan(start))};
    operands.resize(start + 1);
  }
  const NodeId result = multiply(operands);
  if (coefficient == 1) return result;
  const bool plain = nodes_[result].op == Op::kMultiply && coefficient != 0;
  return plain ? verbatim(Op::kSum, 0, {{{result, coefficient}}}) : affine(0, coefficient, result);
}

NodeId Dag::apply(Op op, NodeId argument) {
  const Node node = nodes_[argument];
  if (node.op == Op::kConstant) return constant(elementary(op, 0, node.number).value);
  if (op == Op::kLog && node.op == Op::kExp) return operand(argument);
  if (op == Op::kLog && summands(argument).size() == 1 && offset(argument) == 0) {
    // log(c u^p) is p log(c^(1/p) u), which may then be joined with a factor u.
    const auto [power, c] = summands(argument)[0];
    const double p = nodes_[power].number;
    if (nodes_[power].op == Op::kFixedPower && std::fmod(p, 2) != 0 && c > 0 && std::isnormal(std::pow(c, 1 / p))) {
      return affine(0, p, verbatim(op, 0, {{{affine(0, std::pow(c, 1 / p), operand(power))}}}));
    }
  }
  return verbatim(op, 0, {{{argument}}});
}

NodeId Dag::with_operands(NodeId id, Links operands) {
  const Node node = nodes_[id];
  if (std::ranges::equal(operands, links(id))) return id;
  if (node.op == Op::kSum) return sum(node.number, operands);
  if (node.op == Op::kFixedPower) return product({{operands[0].node, node.number}});
  if (node.op == Op::kDivide) return product({{operands[0].node, 1}, {operands[1].node, -1}});
  if (is_elementary(node.op)) return apply(node.op, operands[0].node);
  if (node.op != Op::kMultiply) return verbatim(node.op, node.number, operands);
  std::vector<Power> factors;
  for (const Link& link : operands) factors.push_back({link.node});
  return product(std::move(factors));
}

NodeId Dag::table(Vector values, Links operands) {
  tables_.push_back(std::move(values));
  return verbatim(Op::kTable, static_cast<double>(tables_.size() - 1), operands);
}

double Dag::offset(NodeId id) const {
  return nodes_[id].op == Op::kSum || nodes_[id].op == Op::kConstant ? nodes_[id].number : 0;
}

Links Dag::summands(NodeId id) const {
  return nodes_[id].op == Op::kSum || nodes_[id].op == Op::kConstant ? links(id) : Links(&nodes_[id].self, 1);
}

std::optional<double> Dag::proportion(NodeId u, NodeId v) const {
  const Links left = summands(u);
  const Links right = summands(v);
  if (left.size() != right.size() || left.empty()) return std::nullopt;
  const double ratio = left[0].weight / right[0].weight;
  const bool alike = std::ranges::equal(left, right, [&](const Link& a, const Link& b) {
    return a.node == b.node && nearly_equal(a.weight, ratio * b.weight);
  });
  return alike && std::isnormal(ratio) ? std::optional(ratio) : std::nullopt;
}

bool Dag::separable(NodeId id) const {
  if (nodes_[id].op != Op::kMultiply && nodes_[id].op != Op::kTable) return false;
  int last = -1;
  return std::ranges::all_of(links(id), [&](const Link& link) {
    return nodes_[link.node].variable > std::exchange(last, nodes_[link.node].variable);
  });
}

std::vector<NodeId> Dag::below(Links roots, NodeId leaf) const {
  std::vector<NodeId> found = reach(*this, roots, [leaf](NodeId id) { return id != leaf; });
  std::ranges::sort(found);
  return found;
}

std::vector<int> Dag::support(NodeId id, std::int64_t* work) const {
  std::vector<int> variables = reach(*this, {{{id}}}, [&](NodeId k) {
    if (work != nullptr && !nodes_[k].univariate()) *work += nodes_[k].count;
    return !nodes_[k].univariate();
  });
  for (int& entry : variables) entry = nodes_[entry].variable;
  std::erase_if(variables, [](int variable) { return variable < 0; });
  return sorted_set(std::move(variables));
}

}  // namespace drmax
