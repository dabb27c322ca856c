// Runs the contraction in a node. Where the duals leave no duality gap the core shrinks onto the optimum and proves it
// global; where it stalls, the node is split inside the core, and its children go on from there.
#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/bounds/contraction.h"

namespace drmax {
namespace {

constexpr int kMostSweeps = 100;
constexpr double kLeastProgress = 0.1;  // of the distance to the cutoff, in two sweeps

class ContractionBounder final : public Bounder {
 public:
  explicit ContractionBounder(const Model& model) : model_(model) {}

  Advice bound(Visit& visit) override {
    std::optional<Core> start = starting_core(visit);
    if (!start) return {};
    Contraction contraction(model_, visit.node.box, std::move(*start));
    Advice advice;
    bool hopeless = false;
    for (int sweeps = 0; sweeps < kMostSweeps; sweeps += 2) {
      const double before = advice.bound;
      const double size_before = size(contraction.core().box);
      for (const bool from_lower : {true, false}) {
        if (visit.closed()) break;
        advice.bound = std::min(advice.bound, contraction.sweep(from_lower, precision(visit, advice.bound)));
        visit.lower_bound_to(advice.bound);
      }
      if (visit.closed()) break;
      advice.promising = generic_middle(contraction.core().box);
      hopeless = contraction.floor_at(rounded(advice.promising)) > visit.incumbent.cutoff();
      const bool falls = before - advice.bound > kLeastProgress * (advice.bound - visit.incumbent.cutoff());
      const bool shrinks = size(contraction.core().box) < 0.95 * size_before;
      if (!(falls && sweeps > 0) && (hopeless || !shrinks)) break;
    }
    advice.work = 40.0 * contraction.probed_variables();
    // With a duality gap in this node, its children are better off with new duals.
    visit.node.core = hopeless ? nullptr : std::make_shared<Core>(contraction.core());
    if (!hopeless && !visit.closed()) advice.split = split_of(contraction);
    return advice;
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

  static std::optional<Split> split_of(const Contraction& contraction) {
    const Vector scores = contraction.interactions();
    const auto i = static_cast<int>(std::max_element(scores.begin(), scores.end()) - scores.begin());
    if (scores[i] <= 0) return std::nullopt;
    return Split{i, contraction.core().box.middle(i)};
  }

  const Model& model_;
};

}  // namespace

std::unique_ptr<Bounder> contraction_bounder(const Setting& setting) {
  return std::make_unique<ContractionBounder>(setting.model);
}

}  // namespace drmax
