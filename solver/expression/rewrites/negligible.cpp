// 0.1 x y + 0.2 x y - 0.3 x y leaves 6e-17 x y, which would put the objective outside the class.
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

constexpr double kNegligible = 1e-13;  // as a share of the largest summand, or of 1

}  // namespace

void drop_negligible(Draft& draft) {
  double largest = 0;
  for (const Link& summand : draft.summands()) largest = std::max(largest, draft.shapes.of(summand).range.magnitude());
  draft.replace_summands([&](const Link& summand, Combination&) {
    const Shape shape = draft.shapes.of(summand);
    if (shape.submodular() || !(shape.range.magnitude() <= kNegligible * std::min(1.0, largest))) return false;
    draft.error += shape.range.magnitude();
    return true;
  });
}

}  // namespace drmax
