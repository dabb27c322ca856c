// Bounds a node by the continuous optimum of a smooth concave majorant, which a few Newton steps reach from the
// parent's. The bound is the best of the tangents on the way, each priced by duals, so it is true after any step.
#include "solver/bounds/bounder.h"
#include "solver/bounds/reduced_costs.h"
#include "solver/designs/newton_ascent.h"
#include "solver/lp/knapsack.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr int kMostSteps = 30;
constexpr int kMostStepsAtRoot = 200;
constexpr double kNearEnough = 0.1;  // what more steps may gain, as a share of the distance to the cutoff
constexpr double kFractional = 1e-4;

class NewtonBounder final : public Bounder {
 public:
  NewtonBounder(const Setting& setting, bool left_out)
      : model_(setting.model),
        limits_(setting.limits),
        left_out_(left_out),
        rows_(list_of(model_.rows)),
        columns_{{}, {}, std::vector<bool>(model_.size())} {}

  BoundResult bound(Visit& visit) override {
    Node& node = visit.node;
    const Solution& best = visit.incumbent.best();
    const Vector start = node.box.clamp(node.relaxed ? *node.relaxed : best.x.empty() ? model_.start : best.x);
    NodeMajorant majorant(model_, node.box, start, left_out_);
    if (!majorant.exists()) return {};
    NewtonAscent ascent(majorant, model_.rows, node.box, start, node.duals ? *node.duals : Vector());
    columns_.box = node.box;
    DualBound lowest;
    for (int steps_left = node.depth == 0 ? kMostStepsAtRoot : kMostSteps; ascent.has_tangent(); --steps_left) {
      limits_.check();
      if (DualBound priced = price(majorant, ascent); priced.value < lowest.value) lowest = std::move(priced);
      visit.lower_bound_to(lowest.value);
      if (visit.closed() || steps_left == 0 || is_near_enough(ascent, lowest.value, visit) || !ascent.step()) break;
    }
    BoundResult result{.bound = lowest.value, .work = ascent.work()};
    if (visit.closed() || lowest.value == kInfinity) return result;
    result.promising = ascent.x();
    node.relaxed = std::make_shared<Vector>(result.promising);
    node.duals = std::make_shared<Vector>(ascent.duals());
    result.split = choose_split(node.box, ascent.stiffness(), result.promising);
    if (!result.split) visit.incumbent.offer(result.promising);
    tighten_by_reduced_costs(visit, lowest);
    if (!round_inward(node.box, model_.integer)) visit.lower_bound_to(-kInfinity);
    result.shrank = !node.box.contains(result.promising);
    return result;
  }

 private:
  DualBound price(const NodeMajorant& majorant, const NewtonAscent& ascent) {
    const Plane& plane = ascent.tangent();
    Sum bound = plane.constant;
    columns_.cost.assign(model_.size(), 0);
    for (int k = 0; k < plane.slopes.size(); ++k) {
      const int i = majorant.free()[k];
      columns_.cost[i] = plane.slopes[k];
      bound -= plane.slopes[k] * columns_.box.lower[i];
    }
    DualBound priced =
        dual_bound(columns_, rows_, rows_.size() == 1 ? knapsack_duals(columns_, rows_) : ascent.duals());
    priced.value = (bound += priced.value).above();
    return priced;
  }

  static bool is_near_enough(const NewtonAscent& ascent, double bound, const Visit& visit) {
    if (!ascent.meets_rows()) return false;
    const double cutoff = visit.incumbent.cutoff();
    const double distance = std::isfinite(cutoff) ? ascent.value() - cutoff : 1e-3 * std::abs(bound);
    return bound - ascent.value() < std::max(kNearEnough * distance, visit.incumbent.tolerance() / 100);
  }

  // To second order, a child loses in proportion to the stiffness. Where few items are taken, to take one decides much
  // and to leave one little. So it favours a fraction that makes the first child easy and the second lose most.
  [[nodiscard]] std::optional<Split> choose_split(const Box& box, Point stiffness, Point x) const {
    double fullness = 0;
    for (int i = 0; i < box.size(); ++i) fullness += box.fixed(i) ? 0 : (x[i] - box.middle(i)) / box.width(i);
    std::optional<Split> best;
    double best_score = -1;
    for (int i = 0; i < box.size(); ++i) {
      const double fraction = x[i] - std::floor(x[i]);
      if (!model_.integer[i] || std::min(fraction, 1 - fraction) < kFractional) continue;
      const double score = stiffness[i] * (fullness < 0 ? fraction : 1 - fraction);
      if (score > best_score) std::tie(best_score, best) = std::pair(score, Split{i, x[i]});
    }
    return best;
  }

  const Model& model_;
  const Limits& limits_;
  bool left_out_;
  RowList rows_;
  Columns columns_;
};

}  // namespace

std::unique_ptr<Bounder> newton_bounder(const Setting& setting, bool left_out) {
  return std::make_unique<NewtonBounder>(setting, left_out);
}

}  // namespace drmax
