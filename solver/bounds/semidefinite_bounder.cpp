// A bound for a quadratic, which sees all its curvature at once where McCormick's inequalities see one product each.
#include "solver/bounds/bounder.h"
#include "solver/quadratics/centred_node.h"
#include "solver/quadratics/regularity.h"

namespace drmax {
namespace {

constexpr int kFewestVariables = 5;  // below it, the linear program does as well
constexpr int kMostVariables = 500;
constexpr int kMostRounds = 100;
constexpr int kSteps = 10;          // in a round that adds inequalities,
constexpr int kStepsToPolish = 30;  // and in one that only brings the bound down to the estimate
constexpr double kWorthPolishing = 0.1;

// A node gets so many rounds, and more while it would close in so many more at their present pace.
struct Patience {
  int rounds;
  double to_come;
};
constexpr Patience kFromParent{3, 3};
constexpr Patience kFromNothing{10, 50};
constexpr int kRoundsOfTriangles = 5;  // from nothing

class SemidefiniteBounder final : public Bounder {
 public:
  explicit SemidefiniteBounder(const Setting& setting) : model_(setting.model), limits_(setting.limits) {}

  BoundResult bound(Visit& visit) override {
    Node& node = visit.node;
    Coordinates coordinates(model_, node, model_.linear);
    if (coordinates.size() <= kFewestVariables || coordinates.size() > kMostVariables) return {};
    const Solution& best = visit.incumbent.best();
    const bool holds_best = !best.x.empty() && node.box.contains(best.x);
    const CentredNode centred(model_, node, std::move(coordinates),
                              node.duals && !holds_best ? *node.duals : best.duals);
    LowRankRelaxation relaxation = centred.relaxation(node.low_rank.get());
    BoundResult result{descend(relaxation, lattice_of(model_, node), visit)};
    result.work = relaxation.work();
    if (visit.closed() || result.bound == kInfinity) return result;
    node.low_rank = std::make_shared<LowRankStart>(centred.start_from(relaxation));
    suggest(centred, node.box, relaxation.products(), result);
    return result;
  }

 private:
  double descend(LowRankRelaxation& relaxation, const Lattice& lattice, Visit& visit) const {
    const double target = lattice.reach_above(visit.incumbent.cutoff());
    const bool is_cold = !visit.node.low_rank;
    const Patience patience = is_cold ? kFromNothing : kFromParent;
    double bound = kInfinity;
    const auto take_bound = [&] {
      const double exact = relaxation.bound();
      visit.lower_bound_to(bound = std::min(bound, lattice.floor(exact)));
      return exact;
    };
    double estimate = kInfinity;
    double pace = 0;
    bool polishes = false;
    for (int round = 0; round < kMostRounds; ++round) {
      limits_.check();
      relaxation.climb(polishes ? kStepsToPolish : kSteps);
      const double fall = std::exchange(estimate, relaxation.estimate()) - relaxation.estimate();
      if (!std::isfinite(estimate)) return bound;
      if (round > 0) pace = round == 1 ? fall : (pace + fall) / 2;
      const bool is_hopeless = round >= patience.rounds && estimate - target > std::max(0.0, patience.to_come * pace);
      const double exact = estimate < target || is_hopeless || round % 10 == 9 ? take_bound() : kInfinity;
      if (visit.closed() || is_hopeless) break;
      polishes = target - estimate > kWorthPolishing * (exact - estimate);
      if (!polishes) relaxation.separate(/*with_pentagons=*/!is_cold || round >= kRoundsOfTriangles);
    }
    return bound;
  }

  // The product of s_k with s_0 stands for s_k. The split is at the variable whose products gain most from being
  // relaxed.
  void suggest(const CentredNode& centred, const Box& box, const Eigen::MatrixXf& products, BoundResult& result) const {
    const Matrix& c = centred.problem().c;
    result.promising = box.clamp(model_.start);
    double best_score = -1;
    for (int k = 1; k < c.cols(); ++k) {
      const int i = centred.variable(k);
      const double s = products(k, 0);
      result.promising[i] = box.clamp(i, box.middle(i) + s * box.width(i) / 2);
      double gain = std::max(c(k, k), 0.0) * (products(k, k) - s * s);
      for (int j = 1; j < c.cols(); ++j) gain += j == k ? 0 : c(j, k) * (products(j, k) - s * products(j, 0));
      if (std::abs(gain) > best_score)
        std::tie(best_score, result.split) = std::pair(std::abs(gain), Split{i, box.middle(i)});
    }
  }

  const Model& model_;
  const Limits& limits_;
};

}  // namespace

std::unique_ptr<Bounder> semidefinite_bounder(const Setting& setting) {
  return std::make_unique<SemidefiniteBounder>(setting);
}

}  // namespace drmax
