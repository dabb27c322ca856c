// A concave function lies below its tangent at the incumbent. At a local optimum, that optimum's duals show that the
// tangent rises nowhere in the feasible set. So a concave problem closes with no linear program at all.
#include "solver/bounds/bounder.h"
#include "solver/lp/dual_bound.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

class TangentBounder final : public Bounder {
 public:
  explicit TangentBounder(const Model& model) : model_(model) {}

  BoundResult bound(Visit& visit) override {
    const Solution& best = visit.incumbent.best();
    if (!best.polished || model_.has_integers() || best.value == tried_at_) return {};
    tried_at_ = best.value;
    const Tangent tangent(*model_.function, visit.node.box, best.x);
    if (!tangent.exists()) return {};
    Sum bound(dual_bound({visit.node.box, tangent.slopes, model_.linear}, list_of(model_.rows), best.duals).value);
    bound += tangent.value;
    for (int i = 0; i < model_.size(); ++i) bound -= tangent.slopes[i] * tangent.at[i];
    visit.lower_bound_to(bound.above());
    return {bound.above()};
  }

 private:
  const Model& model_;
  double tried_at_ = kNaN;
};

}  // namespace

std::unique_ptr<Bounder> tangent_bounder(const Setting& setting) {
  return std::make_unique<TangentBounder>(setting.model);
}

}  // namespace drmax
