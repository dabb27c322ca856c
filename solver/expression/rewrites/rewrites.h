// Ways to restate an objective so that the rules can see its class. A new one is a file in this folder, named in a list
// below. A rewrite need only keep the values: whatever it writes still has to pass the rules.
#pragma once

#include <algorithm>
#include <array>

#include "solver/base/limits.h"
#include "solver/expression/proof/shape.h"

namespace drmax {

// An objective that is within `error` of the one that was asked about.
struct Draft {
  static constexpr double kBasisWork = 1e8;

  Dag& dag;
  Shapes& shapes;
  const Limits& limits;
  double& basis_work;  // the additions that changes of basis may still take, over all drafts of one objective
  NodeId root = 0;
  double error = 0;
  std::int64_t searched = 0;
  bool keeps_jumps = false;  // no proof follows, so what decides a jump must round as it was written

  // A copy, which stays valid while nodes are added.
  [[nodiscard]] std::vector<Link> summands() const {
    std::vector<Link> links(dag.summands(root).size());
    std::ranges::copy(dag.summands(root), links.begin());
    return links;
  }

  // The nodes at or below a summand that has no class, ascending. Empty for any other, and once searches have
  // cost a few passes over the graph, as they can if many summands share one large subexpression.
  std::vector<NodeId> nodes_if_doubtful(const Link& summand) {
    if (searched > 100'000 + std::int64_t{20} * dag.size() || shapes.of(summand).understood()) return {};
    limits.check();
    std::vector<NodeId> nodes = dag.below({{summand}});
    for (const NodeId id : nodes) searched += 1 + dag[id].count;
    return nodes;
  }

  // Calls `replace(summand, sum)` on each summand. It either adds the equivalent to `sum` and returns true, or neither.
  template <class Replace>
  void replace_summands(Replace replace) {
    Combination sum{dag.offset(root), {}};
    bool changed = false;
    for (const Link& summand : summands()) {
      if (replace(summand, sum)) {
        changed = true;
      } else {
        sum.links.push_back(summand);
      }
    }
    if (changed) root = dag.sum(sum);
  }
};

using Rewrite = void (*)(Draft& draft);

void remove_guards(Draft& draft);
void split_logarithms(Draft& draft);
void change_basis(Draft& draft);
void multiply_out_quadratics(Draft& draft);
void align_ridges(Draft& draft);
void multiply_out_doubtful(Draft& draft);
void drop_negligible(Draft& draft);
void stiffen_quadratic(Draft& draft);

// These are always applied. The others follow only if no class is proved, and are undone unless one is then.
inline constexpr std::array kPlainRewrites{remove_guards, split_logarithms, change_basis, multiply_out_quadratics};
inline constexpr std::array kBoldRewrites{align_ridges,     remove_guards,           multiply_out_doubtful,
                                          change_basis,     multiply_out_quadratics, drop_negligible,
                                          stiffen_quadratic};

}  // namespace drmax
