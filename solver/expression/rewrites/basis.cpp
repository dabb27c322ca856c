// A sum over subsets, such as the sum of f(S) prod g_i prod (1 - g_j), is multilinear in the curves g_i, and its single
// products have no class. In the basis of the products of q_i = 1 - g_i it is short, and its class can be read off.
#include <map>
#include <utility>

#include "solver/expression/algebra/partition.h"
#include "solver/expression/rewrites/multilinear.h"
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

// A factor, as offset + slope * core.
struct Line {
  NodeId core = Dag::kNone;
  double offset = 0;
  double slope = 1;
};

// q = (core - at_zero) / (at_one - at_zero)
struct Coordinate {
  NodeId q;
  double at_zero;
  double at_one;
};

// Products of no class that are linked by their cores, with all other summands in just those cores.
struct Block {
  std::vector<Link> summands;
  std::vector<NodeId> cores;    // by variable
  std::vector<NodeId> factors;  // each once
};

// Where a coordinate's 0 and 1 lie: where the formula's own factors vanish, which gives the fewest terms and keeps them
// log-convex, or at the ends of the core's range, which asks the least of the polynomial.
enum class Ends { kNatural, kTight };

class BasisChange {
 public:
  explicit BasisChange(Draft& draft) : draft_(draft), dag_(draft.dag), lines_(dag_.size()) {}

  void run() {
    Combination sum{dag_.offset(draft_.root), {}};
    bool changed = false;
    for (const auto& [key, block] : find_blocks(sum.links)) {
      if (needs_change(block) && (rewrite(block, Ends::kNatural, sum) || rewrite(block, Ends::kTight, sum))) {
        changed = true;
      } else {
        sum.links.insert(sum.links.end(), block.summands.begin(), block.summands.end());
      }
    }
    if (changed) draft_.root = dag_.sum(sum);
  }

 private:
  [[nodiscard]] Links factors_of(NodeId id) const {
    return dag_[id].univariate() ? Links(&dag_[id].self, 1) : dag_.links(id);
  }

  Line as_line(NodeId id) {
    if (dag_[id].op != Op::kSum) return {id};
    std::vector<Link> links(dag_.links(id).begin(), dag_.links(id).end());
    const double slope = links.size() == 1 ? links[0].weight : std::copysign(1, links[0].weight);
    for (Link& link : links) link.weight /= slope;
    return {dag_.sum(0, links), dag_.offset(id), slope};
  }

  // The curves, and the products of curves. All other summands go to `others`.
  std::vector<Link> read_lines(std::vector<Link>& others) {
    std::vector<Link> summands;
    for (const Link& summand : draft_.summands()) {
      const Dag::Node& node = dag_[summand.node];
      const bool fits = node.univariate() ? node.degree > 1 : node.op == Op::kMultiply && dag_.separable(summand.node);
      (fits ? summands : others).push_back(summand);
      for (std::size_t k = 0; fits && k < factors_of(summand.node).size(); ++k) {
        const NodeId factor = factors_of(summand.node)[k].node;
        if (lines_[factor].core == Dag::kNone) lines_[factor] = as_line(factor);
      }
    }
    return summands;
  }

  // The summands of no block go to `others`.
  std::map<int, Block> find_blocks(std::vector<Link>& others) {
    const std::vector<Link> summands = read_lines(others);
    Partition cores(dag_.size());
    const auto key_of = [&](const Link& factor) { return cores.representative(lines_[factor.node].core); };
    std::vector<Link> seeds;
    for (const Link& summand : summands) {
      const Links factors = factors_of(summand.node);
      const auto apart = [&](const Link& factor) { return key_of(factor) != key_of(factors[0]); };
      if (std::ranges::none_of(factors, apart) || draft_.shapes.of(summand).understood()) continue;
      for (const Link& factor : factors) cores.join(key_of(factors[0]), key_of(factor));
      seeds.push_back(factors[0]);
    }
    std::map<int, Block> blocks;
    for (const Link& seed : seeds) blocks.try_emplace(key_of(seed));
    place_.assign(dag_.size(), -1);
    std::vector<bool> listed(lines_.size());
    for (const Link& summand : summands) {
      const Links factors = factors_of(summand.node);
      const auto block = blocks.find(key_of(factors[0]));
      const bool inside = block != blocks.end() && std::ranges::all_of(factors, [&](const Link& factor) {
                            return key_of(factor) == block->first;
                          });
      (inside ? block->second.summands : others).push_back(summand);
      for (const Link& factor : inside ? factors : Links()) {
        const NodeId core = lines_[factor.node].core;
        if (!listed[factor.node]) block->second.factors.push_back(factor.node);
        if (std::exchange(place_[core], 0) < 0) block->second.cores.push_back(core);
        listed[factor.node] = true;
      }
    }
    for (auto& [key, block] : blocks) number_cores(block);
    return blocks;
  }

  void number_cores(Block& block) {
    std::ranges::sort(block.cores, {}, [&](NodeId core) { return std::pair(dag_[core].variable, core); });
    for (int k = 0; k < block.cores.size(); ++k) place_[block.cores[k]] = k;
  }

  // A quadratic has a form of its own.
  [[nodiscard]] bool needs_change(const Block& block) const {
    const auto same_variable = [&](NodeId a, NodeId b) { return dag_[a].variable == dag_[b].variable; };
    return std::ranges::any_of(block.summands, [&](const Link& summand) { return dag_[summand.node].degree > 2; }) &&
           std::ranges::adjacent_find(block.cores, same_variable) == block.cores.end();
  }

  // For each core, an interval that holds its range.
  std::vector<Interval> spans(const Block& block, Ends ends) {
    std::vector<Interval> spans(block.cores.size(), kReals);
    for (const NodeId factor : ends == Ends::kNatural ? block.factors : std::span<const NodeId>()) {
      const Line& line = lines_[factor];
      const Interval range = draft_.shapes.of(line.core).range;
      const double root = -line.offset / line.slope;
      const double slack = 4 * kEpsilon * std::abs(root);
      Interval& span = spans[place_[line.core]];
      if (root >= range.hi - slack) span.hi = std::min(span.hi, std::max(root, range.hi));
      if (root <= range.lo + slack) span.lo = std::max(span.lo, std::min(root, range.lo));
    }
    for (std::size_t k = 0; k < spans.size(); ++k) {
      const Shape core = draft_.shapes.of(block.cores[k]);
      const auto end = [&](double root, double asymptote, double reached) {
        return std::isfinite(root) ? root : ends == Ends::kNatural && std::isfinite(asymptote) ? asymptote : reached;
      };
      spans[k] = {end(spans[k].lo, core.asymptote.lo, core.range.lo),
                  end(spans[k].hi, core.asymptote.hi, core.range.hi)};
      spans[k] = hull(spans[k], core.range);
    }
    return spans;
  }

  Coordinate coordinate(NodeId core, double at_zero, double at_one) {
    const auto q = [&] { return dag_.affine(-at_zero * (1 / (at_one - at_zero)), 1 / (at_one - at_zero), core); };
    if (draft_.shapes.of(q()).range.hi > 1) {
      at_one += std::copysign(8 * kEpsilon * (std::abs(at_zero) + std::abs(at_one)), at_one - at_zero);
    }
    return {q(), at_zero, at_one};
  }

  // Coordinates that are convex and all fall, or all rise if a curved one must. Empty if a core has no finite span.
  std::vector<Coordinate> coordinates(const Block& block, Ends ends) {
    const auto flips = [](const Shape& core) { return core.curvature == kMinus; };
    Sign direction = kMinus;
    for (const NodeId id : block.cores) {
      const Shape core = draft_.shapes.of(id);
      if (core.curvature != kZero) direction = flips(core) ? kMinus * core.slope : core.slope;
    }
    std::vector<Coordinate> result;
    for (const Interval span : spans(block, ends)) {
      if (!std::isnormal(span.width())) return {};
      const NodeId id = block.cores[result.size()];
      const Shape core = draft_.shapes.of(id);
      const bool flipped = core.curvature == kZero ? core.slope != direction : flips(core);
      result.push_back(flipped ? coordinate(id, span.hi, span.lo) : coordinate(id, span.lo, span.hi));
    }
    return result;
  }

  [[nodiscard]] Multilinear polynomial(const Block& block, const std::vector<Coordinate>& basis) const {
    Multilinear result{static_cast<int>(basis.size()), {}, {}};
    for (const auto& [node, weight] : block.summands) {
      const Links factors = factors_of(node);
      result.products.push_back({weight, static_cast<int>(result.factors.size()), static_cast<int>(factors.size())});
      for (const Link& factor : factors) {
        const Line& line = lines_[factor.node];
        const auto at = [&](double core) {
          const double value = line.offset + line.slope * core;
          return std::abs(value) <= 2 * kEpsilon * std::abs(line.offset) ? 0 : value;
        };
        const int k = place_[line.core];
        result.factors.push_back({k, at(basis[k].at_zero), at(basis[k].at_one)});
      }
    }
    return result;
  }

  std::optional<ShortForm> shorten(const Multilinear& polynomial) {
    const double by_table = cost_by_table(polynomial);
    const double by_expansion = cost_by_expansion(polynomial);
    const auto afford = [&](double cost) { return cost <= draft_.basis_work && (draft_.basis_work -= cost) >= 0; };
    std::optional<ShortForm> form;
    if (by_expansion < by_table && afford(by_expansion)) form = shorten_by_expansion(polynomial, draft_.limits);
    if (!form && afford(by_table)) form = shorten_by_table(polynomial, draft_.limits);
    return form;
  }

  bool rewrite(const Block& block, Ends ends, Combination& sum) {
    const std::vector<Coordinate> basis = coordinates(block, ends);
    auto form = basis.empty() ? std::nullopt : shorten(polynomial(block, basis));
    if (!form) return false;
    std::vector<Link> summands;
    for (const auto& [members, coefficient] : form->monomials) {
      std::vector<Power> factors;
      for (const int k : members) factors.push_back({basis[k].q});
      summands.push_back({dag_.product(std::move(factors)), coefficient});
    }
    for (auto& [members, values] : form->tables) {
      std::vector<Link> operands;
      for (const int k : members) operands.push_back({basis[k].q});
      summands.push_back({dag_.table(std::move(values), operands), -1});
    }
    const auto good = [&](const Link& link) {
      return dag_[link.node].univariate() || draft_.shapes.of(link).submodular();
    };
    if (!std::ranges::all_of(summands, good)) return false;
    sum.links.insert(sum.links.end(), summands.begin(), summands.end());
    draft_.error += form->error;
    return true;
  }

  Draft& draft_;
  Dag& dag_;
  std::vector<Line> lines_;  // by factor
  std::vector<int> place_;   // of each core in its block
};

}  // namespace

void change_basis(Draft& draft) {
  const auto doubtful = [&](const Link& summand) {
    return draft.dag.separable(summand.node) && !draft.shapes.of(summand).understood();
  };
  if (draft.dag[draft.root].degree > 2 && std::ranges::any_of(draft.dag.summands(draft.root), doubtful))
    BasisChange(draft).run();
}

}  // namespace drmax
