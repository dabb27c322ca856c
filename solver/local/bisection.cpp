#include "solver/local/bisection.h"

namespace drmax {
namespace {

constexpr int kHalvings = 36;

}  // namespace

void bisect_towards(const Model& model, const Box& box, Point target, Incumbent& incumbent) {
  const Vector end = box.clamp(target);
  const auto holds = [&](Point x) {
    return std::ranges::all_of(model.curved, [&](const CurvedRow& row) { return row.violation(x) == 0; });
  };
  for (Vector anchor : {box.upper, box.lower, incumbent.best().x}) {
    for (int i = 0; i < anchor.size(); ++i) anchor[i] = std::isfinite(anchor[i]) ? anchor[i] : end[i];
    if (anchor.empty() || !box.contains(anchor) || !holds(anchor)) continue;
    Vector failing = end;
    Vector middle(end.size());
    for (int halving = 0; halving < kHalvings; ++halving) {
      for (int i = 0; i < middle.size(); ++i) middle[i] = std::midpoint(anchor[i], failing[i]);
      (holds(middle) ? anchor : failing) = middle;
    }
    if (incumbent.offer(anchor) > -kInfinity) return;
  }
}

}  // namespace drmax
