#include "solver/prepare/restatements.h"

#include "solver/expression/excerpt.h"
#include "solver/expression/linear_form.h"
#include "solver/expression/proof/ranges.h"

namespace drmax {
namespace {

constexpr std::size_t kMostFactors = 100'000;
constexpr double kLeeway = 1e-12;  // for the rounding of logarithms

// sign * atom >= side, with a sign of 1 or -1.
struct Demand {
  Graph& graph;
  Ranges& ranges;
  NodeId atom;
  double sign;
  double side;
};

// For h > 0,  f / h >= c  is  f - c h >= 0.
std::optional<NodeId> without_denominator(const Demand& demand) {
  if (demand.graph.op(demand.atom) != Op::kDivide) return std::nullopt;
  const NodeId f = demand.graph.operands(demand.atom)[0];
  const NodeId h = demand.graph.operands(demand.atom)[1];
  const Interval range = demand.ranges[h].value_or(kReals);
  if (range.straddles_zero()) return std::nullopt;
  const double of_h = range.lo >= 0 ? 1 : -1;
  return node_of(demand.graph, {0, {}, {{f, demand.sign * of_h}, {h, -demand.side * of_h}}});
}

// exp(u) >= c  is  u >= log c.
std::optional<NodeId> without_exponential(const Demand& demand) {
  const double limit = demand.sign * demand.side;
  if (demand.graph.op(demand.atom) != Op::kExp || !(limit > 0)) return std::nullopt;
  const double side = demand.sign * std::log(limit) - kLeeway * (1 + std::abs(std::log(limit)));
  return node_of(demand.graph, {-side, {}, {{demand.graph.operands(demand.atom)[0], demand.sign}}});
}

std::vector<NodeId> factors_of(const Graph& graph, NodeId product) {
  std::vector<NodeId> factors;
  for (std::vector<NodeId> pending{product}; !pending.empty();) {
    if (factors.size() > kMostFactors) return {};
    const NodeId id = pending.back();
    pending.pop_back();
    if (graph.op(id) != Op::kMultiply) factors.push_back(id);
    if (graph.op(id) == Op::kMultiply)
      pending.insert(pending.end(), graph.operands(id).begin(), graph.operands(id).end());
  }
  return factors;
}

// A product of factors that are not negative keeps its side under the logarithm. The sum is then linear in a binary
// variable, and concave in a concave factor. Under an upper side c, a factor that is so small that it meets the row
// whatever the others are may as well be just that small. Under a lower side, to raise a factor only relaxes the row.
std::optional<NodeId> as_logarithms(const Demand& demand, const std::function<bool(NodeId)>& is_two_valued) {
  Graph& graph = demand.graph;
  const double limit = demand.sign * demand.side;
  const std::vector<NodeId> factors = factors_of(graph, demand.atom);
  if (factors.size() < 2 || !(limit > 0)) return std::nullopt;
  Sum room(std::log(limit));  // that the largest product leaves
  for (const NodeId factor : factors) {
    const Interval range = demand.ranges[factor].value_or(kReals);
    if (range.lo < 0 || range.hi == 0 || (demand.sign < 0 && !is_two_valued(factor))) return std::nullopt;
    room -= std::log(range.hi);
  }
  if (!(room.value() < 0)) return std::nullopt;
  LinearForm sum{-demand.sign * std::log(limit)};
  sum.constant +=
      kLeeway * (std::abs(sum.constant) +
                 static_cast<double>(factors.size()) * (1 + (std::isfinite(room.magnitude()) ? room.magnitude() : 0)));
  for (NodeId factor : factors) {
    const double least = demand.ranges[factor].value_or(kReals).hi * std::exp(room.value()) / (demand.sign > 0 ? 2 : 1);
    if (is_two_valued(factor)) factor = graph.apply(Op::kMax, {factor, graph.constant(least)});
    sum.atoms.push_back({graph.apply(Op::kLog, {factor}), demand.sign});
  }
  return node_of(graph, sum);
}

}  // namespace

std::optional<Formula> restated(Formula formula, double sign, double side, const Box& box,
                                const std::vector<bool>& integer) {
  Graph& graph = formula.graph;
  const LinearForm body = flattened(graph, formula.root);
  if (body.atoms.size() != 1 || !body.linear.empty() || body.constant != 0) return std::nullopt;
  const auto [atom, weight] = body.atoms[0];
  Ranges ranges(graph, box);
  const Demand demand{graph, ranges, atom, sign * weight > 0 ? 1.0 : -1.0,
                      (side - kRounding * std::abs(side)) / std::abs(weight)};
  const auto is_two_valued = [&](NodeId id) {
    const std::vector<int> variables = support_of(graph, id);
    const auto moving = std::ranges::count_if(variables, [&](int i) { return !box.fixed(i); });
    return moving <= 1 &&
           std::ranges::all_of(variables, [&](int i) { return box.fixed(i) || (integer[i] && box.spans_one_step(i)); });
  };
  std::optional<NodeId> root = without_denominator(demand);
  if (!root) root = without_exponential(demand);
  if (!root) root = as_logarithms(demand, is_two_valued);
  if (!root) return std::nullopt;
  formula.root = *root;
  return formula;
}

}  // namespace drmax
