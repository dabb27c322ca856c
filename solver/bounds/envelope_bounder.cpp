// Algorithm 2 of Medal and Ahanor: solve the linear program, add the envelope cut at its solution, and repeat.
// Alone it goes on until a cut repeats. Inside Algorithm 3 it also stops when the bound stalls, as in their paper.
#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/bounds/relaxation.h"

namespace drmax {
namespace {

constexpr int kMostIdleRoundsInTree = 5;
constexpr double kGapInTree = 1e-3;
constexpr double kSameCut = 1e-9;  // a cut that is violated by less than this share of the bound is no new one

class EnvelopeBounder final : public Bounder {
 public:
  explicit EnvelopeBounder(const Setting& setting)
      : model_(setting.model),
        in_tree_(setting.options.algorithm == Method::kSbb),
        relaxation_(setting.model, setting.options, setting.limits) {}

  BoundResult bound(Visit& visit) override {
    Node& node = visit.node;
    const double work_before = relaxation_.work();
    relaxation_.enter(node.box, node.warm.get(), {node.box.lower, generic_middle(node.box)});
    double bound = kInfinity;
    for (int idle = 0;;) {
      const LpSolution solution = relaxation_.solve();
      const double tolerance = kSameCut * std::abs(solution.bound.value);
      idle = solution.bound.value < bound - tolerance ? 0 : idle + 1;
      bound = std::min(bound, solution.bound.value);
      visit.lower_bound_to(bound);
      if (solution.v.empty()) break;
      const double value = visit.incumbent.offer(Point(solution.v).first(model_.size()));
      node.warm = relaxation_.warm_start(solution.v);
      const bool stalled = in_tree_ ? idle >= kMostIdleRoundsInTree || bound - value <= kGapInTree * std::abs(bound)
                                    : idle >= 100 * model_.size();
      if (visit.closed() || (stalled && idle > 0)) break;
      relaxation_.find_cuts(solution.v, tolerance);
      if (!relaxation_.add_cuts()) break;
    }
    return {.bound = bound, .work = (relaxation_.work() - work_before) / 10};
  }

 private:
  const Model& model_;
  bool in_tree_;
  Relaxation relaxation_;
};

}  // namespace

std::unique_ptr<Bounder> envelope_bounder(const Setting& setting) { return std::make_unique<EnvelopeBounder>(setting); }

}  // namespace drmax
