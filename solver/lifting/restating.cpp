#include "solver/lifting/restating.h"

#include <bit>
#include <set>

#include "solver/base/indices.h"

namespace drmax {
namespace {

constexpr std::size_t kMostTwoValued = 4;
constexpr std::size_t kMostNodes = 200;
constexpr double kLargestError = 1e-9;

// At each corner of the variables' box, as a set of those that are at their upper bounds. Empty if one is in doubt.
std::vector<Interval> values_at_corners(const Dag& dag, const Box& box, std::span<const NodeId> nodes,
                                        std::span<const int> variables) {
  std::vector<Interval> corners;
  std::vector<Jet> jets(nodes.size());
  std::vector<Jet> operands;
  for (unsigned set = 0; set < 1U << variables.size(); ++set) {
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const Dag::Node& node = dag[nodes[k]];
      operands.clear();
      for (const Link& link : dag.links(nodes[k])) operands.push_back(jets[place_in(nodes, link.node)]);
      if (node.op != Op::kVariable) {
        jets[k] = jet_of(step_of(dag, nodes[k]), operands);
      } else {
        const auto place = std::ranges::find(variables, node.variable) - variables.begin();
        jets[k] = {.value = ((set >> place & 1U) != 0 ? box.upper : box.lower)[node.variable]};
      }
    }
    if (!jets.back().total || !jets.back().value.bounded()) return {};
    corners.push_back(jets.back().value);
  }
  return corners;
}

bool tabulate(Draft& draft, const std::vector<bool>& two_valued, const Link& summand, Combination& sum) {
  Dag& dag = draft.dag;
  const Box& box = draft.shapes.box();
  if (dag[summand.node].univariate() || dag[summand.node].degree <= 2 || dag.separable(summand.node)) return false;
  const std::vector<NodeId> nodes = draft.nodes_if_doubtful(summand);
  if (nodes.empty() || nodes.size() > kMostNodes) return false;
  const std::vector<int> variables = dag.support(summand.node);
  if (variables.size() > kMostTwoValued ||
      !std::ranges::all_of(variables, [&](int i) { return two_valued[i] && box.lower[i] == 0; }))
    return false;
  std::vector<Interval> coefficients = values_at_corners(dag, box, nodes, variables);
  double error = 0;
  for (Interval& coefficient : coefficients) coefficient = coefficient * summand.weight;
  for (unsigned bit = 1; bit < coefficients.size(); bit *= 2) {
    for (unsigned set = bit; set < coefficients.size(); set = (set + 1) | bit)
      coefficients[set] += -coefficients[set ^ bit];
  }
  for (const Interval& coefficient : coefficients) error += coefficient.width() + kEpsilon * coefficient.magnitude();
  if (coefficients.empty() || !(error <= kLargestError)) return false;
  draft.error += error;
  for (unsigned set = 0; set < coefficients.size(); ++set) {
    std::vector<Power> factors;
    for (unsigned rest = set; rest != 0; rest &= rest - 1)
      factors.push_back({dag.variable(variables[std::countr_zero(rest)])});
    if (!coefficients[set].contains(0)) sum.links.push_back({dag.product(std::move(factors)), coefficients[set].lo});
  }
  return true;
}

Interval range_of_factor(Draft& draft, NodeId id) {
  const NodeId axis = draft.dag[id].axis;
  const Interval plain = draft.shapes.of(id).range;
  if (plain.lo > 0 || axis == id || axis == Dag::kNone) return plain;
  return meet(plain, Curve({draft.dag, id}, false).image(draft.shapes.of(axis).range).value);
}

NodeId core_of(const Dag& dag, NodeId id) {
  return dag[id].op == Op::kSum && dag[id].count == 1 ? dag.operand(id) : id;
}

}  // namespace

void tabulate_two_valued(Draft& draft, const std::vector<bool>& two_valued) {
  draft.replace_summands(
      [&](const Link& summand, Combination& sum) { return tabulate(draft, two_valued, summand, sum); });
}

// That has no value where a factor is 0, and there the function is its constant. A quotient stays: once it must beat
// the incumbent's value r, its cuts say that the numerator is at least r times the denominator, which is all there is.
void take_logarithms(Draft& draft, double floor) {
  Dag& dag = draft.dag;
  const std::vector<Link> summands = draft.summands();
  if (summands.size() != 1 || dag[summands[0].node].op != Op::kMultiply || dag[summands[0].node].univariate() ||
      !(summands[0].weight > 0))
    return;
  const bool may_vanish = dag.offset(draft.root) + draft.error < floor;
  const std::vector<Link> factors(dag.links(summands[0].node).begin(), dag.links(summands[0].node).end());
  if (factors.size() == 2 && (is_reciprocal(dag, factors[0].node) || is_reciprocal(dag, factors[1].node))) return;
  std::vector<Link> logarithms;
  for (const Link& factor : factors) {
    const Interval range = range_of_factor(draft, factor.node);
    if (!(range.lo > 0 || (range.lo == 0 && may_vanish))) return;
    logarithms.push_back({dag.apply(Op::kLog, factor.node)});
  }
  draft.root = dag.affine(dag.offset(draft.root), summands[0].weight, dag.apply(Op::kExp, dag.sum(0, logarithms)));
}

void name_curves(Draft& draft, Builder& builder) {
  Dag& dag = draft.dag;
  const auto is_product = [&](const Link& summand) {
    return dag[summand.node].op == Op::kMultiply && dag.separable(summand.node);
  };
  std::set<NodeId> cores;
  for (const Link& summand : draft.summands()) {
    if (!is_product(summand) || draft.shapes.of(summand).understood()) continue;
    for (const Link& factor : dag.links(summand.node)) {
      const Shape core = draft.shapes.of(core_of(dag, factor.node));
      if (!core.curvature.known() || !core.slope.known()) cores.insert(core_of(dag, factor.node));
    }
  }
  draft.replace_summands([&](const Link& summand, Combination& sum) {
    if (cores.empty() || !is_product(summand)) return false;
    std::vector<Power> factors;
    for (int k = 0; k < dag[summand.node].count; ++k) {
      const NodeId factor = dag.operand(summand.node, k);
      const NodeId core = core_of(dag, factor);
      const NodeId name = cores.contains(core) ? builder.named(core) : core;
      factors.push_back({core == factor ? name : dag.affine(dag.offset(factor), dag.links(factor)[0].weight, name)});
    }
    sum.links.push_back({dag.product(std::move(factors)), summand.weight});
    return true;
  });
}

void gather_quadratic(Draft& draft) {
  Dag& dag = draft.dag;
  std::vector<Link> quadratic;
  std::vector<Link> others;
  for (const Link& summand : draft.summands()) (dag[summand.node].degree == 2 ? quadratic : others).push_back(summand);
  if (quadratic.size() < 2 ||
      std::ranges::none_of(quadratic, [&](const Link& link) { return dag[link.node].op == Op::kMultiply; }))
    return;
  others.push_back({dag.verbatim(Op::kSum, 0, quadratic)});
  if (draft.shapes.of(others.back()).curvature.known())
    draft.root = dag.verbatim(Op::kSum, dag.offset(draft.root), others);
}

}  // namespace drmax
