// Runs the contraction in a node. Where the duals leave no duality gap the core shrinks onto the optimum and proves it
// global; where it stalls, the node is split inside the core, and its children go on from there.
#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/bounds/contraction.h"

namespace drmax {
namespace {

constexpr int kMostSweeps = 100;
constexpr double kLeastShrinkage = 0.03;  // of the core, in two sweeps
constexpr double kLeastProgress = 0.1;    // of the distance to the cutoff, in two sweeps

class ContractionBounder final : public Bounder {
 public:
  explicit ContractionBounder(const Model& model) : model_(model) {}

  BoundResult bound(Visit& visit) override {
    std::optional<Core> start = starting_core(visit);
    if (!start) return {};
    Contraction contraction(model_, visit.node.box, std::move(*start));
    BoundResult result;
    bool hopeless = false;
    for (int sweeps = 0; sweeps < kMostSweeps; sweeps += 2) {
      const double before = result.bound;
      const double size_before = size(contraction.core().box);
      for (const bool from_lower : {true, false}) {
        if (visit.closed()) break;
        result.bound = std::min(result.bound, contraction.sweep(from_lower, precision(visit, result.bound)));
        visit.lower_bound_to(result.bound);
      }
      if (visit.closed()) break;
      result.promising = generic_middle(contraction.core().box);
      hopeless = contraction.floor_at(rounded(result.promising)) > visit.incumbent.cutoff();
      const bool falls = before - result.bound > kLeastProgress * (result.bound - visit.incumbent.cutoff());
      const bool shrinks = size(contraction.core().box) < (1 - kLeastShrinkage) * size_before;
      if (!(falls && sweeps > 0) && (hopeless || !shrinks)) break;
    }
    if (!hopeless && !visit.closed()) {
      result.promising = contraction.ascend(result.promising);
      hopeless = contraction.floor_at(rounded(result.promising)) > visit.incumbent.cutoff();
    }
    result.work = 40.0 * contraction.probed_variables();
    // With a duality gap in this node, its children are better off with new duals.
    visit.node.core = hopeless ? nullptr : std::make_shared<Core>(contraction.core());
    if (!hopeless && !visit.closed()) result.split = split_of(contraction);
    result.insists = result.split.has_value() && is_mostly_inside(result.promising, contraction.core().box);
    return result;
  }

 private:
  // The parent's core, or else the whole box with the duals of the incumbent or of the latest linear program.
  [[nodiscard]] std::optional<Core> starting_core(const Visit& visit) const {
    const Node& node = visit.node;
    const Solution& best = visit.incumbent.best();
    if (best.x.empty()) return std::nullopt;
    if (node.core) {
      Core core = *node.core;
      for (int i = 0; i < model_.size(); ++i) {
        if (model_.linear[i]) core.box.lower[i] = core.box.upper[i] = node.box.clamp(i, 0);
      }
      if (core.box.intersect(node.box)) return core;
      return Core{core.duals, node.box};
    }
    const bool has_duals = best.polished && !model_.has_integers();
    if (has_duals && (!node.duals || node.box.contains(best.x))) return Core{best.duals, node.box};
    if (node.duals) return Core{*node.duals, node.box};
    if (model_.rows.empty()) return Core{{}, node.box};
    return std::nullopt;
  }

  // There is no use in finding the peaks much more precisely than the bound is near the cutoff.
  static double precision(const Visit& visit, double bound) {
    const double gap = std::isfinite(bound) ? bound - visit.incumbent.cutoff() : 0;
    return std::max(visit.incumbent.tolerance() / 4, std::min(gap / 50, 25 * visit.incumbent.tolerance()));
  }

  [[nodiscard]] double size(const Box& core) const {
    double sum = 0;
    for (int i = 0; i < core.size(); ++i) sum += core.fixed(i) ? 0 : core.width(i) / model_.box.width(i);
    return sum;
  }

  [[nodiscard]] Vector rounded(Vector x) const {
    for (int i = 0; i < x.size(); ++i) x[i] = model_.integer[i] ? std::round(x[i]) : x[i];
    return x;
  }

  // Where L peaks inside the core it is curved, and splits there soon let the core collapse, whatever the bound is now.
  // Where it peaks at a corner, as a multilinear function does, the linear program is the better guide.
  static bool is_mostly_inside(Point x, const Box& core) {
    int balance = 0;
    for (int i = 0; i < core.size(); ++i) {
      if (!core.fixed(i)) balance += core.lower[i] < x[i] && x[i] < core.upper[i] ? 1 : -1;
    }
    return balance > 0;
  }

  // At the variable that interacts most, where half of that interaction lies on each side.
  static std::optional<Split> split_of(const Contraction& contraction) {
    const Box& core = contraction.core().box;
    std::optional<Split> split;
    double most = 0;
    for (int i = 0; i < core.size(); ++i) {
      const double interaction = core.fixed(i) ? 0 : contraction.interaction(i, core.upper[i]);
      if (interaction > most) std::tie(most, split) = std::pair(interaction, Split{i, core.middle(i)});
    }
    if (!split || !std::isfinite(most)) return split;
    for (const double step : {0.25, 0.125, 0.0625}) {
      const double share = contraction.interaction(split->variable, split->at) / most;
      if (!(std::abs(share - 0.5) > 0.1)) break;
      split->at += (share > 0.5 ? -step : step) * core.width(split->variable);
    }
    return split;
  }

  const Model& model_;
};

}  // namespace

std::unique_ptr<Bounder> contraction_bounder(const Setting& setting) {
  return std::make_unique<ContractionBounder>(setting.model);
}

}  // namespace drmax
