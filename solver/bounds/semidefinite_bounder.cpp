// A bound for a quadratic, which sees all its curvature at once where McCormick's inequalities see one product each.
#include <cstdio>

#include "solver/bounds/bounder.h"
#include "solver/quadratics/centred_node.h"
#include "solver/quadratics/regularity.h"
#include "solver/quadratics/tune.h"

namespace drmax {
namespace {

constexpr int kFewestVariables = 5;  // below it, the linear program does as well
constexpr int kMostVariables = 500;

class SemidefiniteBounder final : public Bounder {
 public:
  explicit SemidefiniteBounder(const Setting& setting)
      : model_(setting.model), limits_(setting.limits), left_out_(model_.size()) {
    for (int i = 0; i < model_.size(); ++i) left_out_[i] = model_.linear[i];
  }

  Advice bound(Visit& visit) override {
    Node& node = visit.node;
    Coordinates coordinates(model_, node, left_out_);
    if (coordinates.size() <= kFewestVariables || coordinates.size() > kMostVariables) return {};
    const Solution& best = visit.incumbent.best();
    const bool holds_best = !best.x.empty() && node.box.contains(best.x);
    const CentredNode centred(model_, node, std::move(coordinates),
                              node.duals && !holds_best ? *node.duals : best.duals);
    LowRankRelaxation relaxation = centred.relaxation(node.low_rank.get());
    Advice advice{descend(relaxation, lattice_of(model_, node), visit)};
    advice.work = relaxation.work();
    if (visit.closed() || advice.bound == kInfinity) return advice;
    node.low_rank = std::make_shared<LowRankStart>(centred.start_from(relaxation));
    advise(centred, node.box, relaxation, advice);
    return advice;
  }

 private:
  // Adds inequalities while, at their present pace, they would soon close the node.
  double descend(LowRankRelaxation& relaxation, const Lattice& lattice, Visit& visit) const {
    const double target = lattice.reach_above(visit.incumbent.cutoff());
    double bound = kInfinity;
    const auto take_bound = [&] {
      const double exact = relaxation.bound();
      bound = std::min(bound, lattice.floor(exact));
      visit.lower_bound_to(bound);
      return exact;
    };
    const bool is_cold = !visit.node.low_rank;
    double before = kInfinity;
    double pace = 0;
    int round = 0;
    bool polishes = false;
    for (; round < TUNE(MAXR, 100); ++round) {
      limits_.check();
      relaxation.climb(polishes ? TUNE(STEPSP, 15) : TUNE(STEPS, 15));
      polishes = false;
      const double estimate = relaxation.estimate();
      if (TUNE(V, 0) > 1)
        printf("  r%d est %.3f bound %.3f cuts %zu\n", round, estimate, relaxation.bound(),
               relaxation.tight_inequalities().size());
      if (!std::isfinite(estimate)) return bound;
      if (round > 0) pace = round == 1 ? before - estimate : (pace + before - estimate) / 2;
      before = estimate;
      if (estimate < target) {
        const double exact = take_bound();
        if (visit.closed()) break;
        if (target - estimate > TUNE(POL, 0.3) * (exact - estimate)) {
          polishes = true;
          continue;
        }
      } else if (round >= (is_cold ? 10 : TUNE(MINR, 3)) &&
                 estimate - target > (is_cold ? TUNE(PACE0, 50) : TUNE(PACE, 10)) * pace) {
        break;
      }
      relaxation.separate(is_cold && round < 5 ? 3 : TUNE(ODD, 7));
    }
    if (!visit.closed()) take_bound();
    if (TUNE(V, 0) > 0)
      printf("depth %d rounds %d est %.3f bound %.3f cuts %zu work %.0f\n", visit.node.depth, round, before, bound,
             relaxation.tight_inequalities().size(), relaxation.work());
    return bound;
  }

  // A vector's part along the first is its s. The split is where the relaxation gains most from the rest.
  void advise(const CentredNode& centred, const Box& box, const LowRankRelaxation& relaxation, Advice& advice) const {
    const BoxQuadratic& problem = centred.problem();
    const Column y = relaxation.diagonal();
    const Eigen::MatrixXf& products = relaxation.products();
    advice.promising = box.clamp(model_.start);
    double best_score = 0;
    for (int k = 1; k < y.size(); ++k) {
      const int i = centred.variable(k);
      const double s = products(k, 0);
      advice.promising[i] = box.clamp(i, box.middle(i) + s * box.width(i) / 2);
      double gain = 0;
      for (int j = 1; j < y.size(); ++j) gain += j == k ? 0 : problem.c(j, k) * (products(j, k) - s * products(j, 0));
      const int rule = TUNE(BR, 0);
      double score = rule == 0   ? (problem.two_valued[k] ? problem.c.col(k).cwiseAbs().sum() * (2 - std::abs(s))
                                                          : y[k] * (1 - s * s))
                     : rule == 1 ? std::abs(gain)
                     : rule == 2 ? 1 - s * s
                     : rule == 3 ? (y[k] - problem.c(k, k)) * (1 - s * s)
                                 : (y[k] - problem.c(k, k)) * (1 - std::abs(s));
      if (score > best_score) std::tie(best_score, advice.split) = std::pair(score, Split{i, box.middle(i)});
    }
  }

  const Model& model_;
  const Limits& limits_;
  std::vector<bool> left_out_;
};

}  // namespace

std::unique_ptr<Bounder> semidefinite_bounder(const Setting& setting) {
  return std::make_unique<SemidefiniteBounder>(setting);
}

}  // namespace drmax
