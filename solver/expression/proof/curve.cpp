#include "solver/expression/proof/curve.h"

#include <deque>

#include "solver/expression/proof/rules.h"

namespace drmax {
namespace {

constexpr int kMostPieces = 3000;

class Curve {
 public:
  Curve(const Dag& dag, const Box& box, NodeId id, Interval range, Budget& budget)
      : jets_(dag, box, id, {dag[id].axis}, {range}), range_(range), budget_(budget) {
    budget_.spend(jets_.size());
  }

  // A monotone function or derivative lies between its values at the ends, which spares a subdivision.
  Expansion signs() {
    const Sign second = settle(2);
    Sign first = second.known() ? Sign::of(at_ends(1)) : kAnySign;
    if (!first.known()) first = settle(1);
    Interval value = first.known() ? at_ends(0) : kReals;
    if (second == kMinus) value.lo = std::max(value.lo, at_ends(0).lo);
    if (second == kPlus) value.hi = std::min(value.hi, at_ends(0).hi);
    if (value.straddles_zero()) value = meet(value, unbounded(settle(0)));
    return {value, unbounded(first), unbounded(second), first.known() || second.known()};
  }

 private:
  Interval derivative(int order, Interval part) {
    if (!budget_.spend(jets_.cost()) || !jets_.enclose({{part}})) return kReals;
    return order == 0 ? jets_.value() : order == 1 ? jets_.first(0) : jets_.second(0, 0);
  }

  Interval at_ends(int order) {
    return range_.bounded() ? hull(derivative(order, range_.lo), derivative(order, range_.hi)) : kReals;
  }

  // Wide pieces come first, so that a change of sign shows soon.
  Sign settle(int order) {
    Sign sign = kZero;
    std::deque<Interval> open{range_};
    for (int pieces = 0; !open.empty(); ++pieces, open.pop_front()) {
      const Interval part = open.front();
      if (pieces == kMostPieces || !budget_.affords(jets_.cost())) return kAnySign;
      if (const Sign here = Sign::of(derivative(order, part)); here.known()) {
        sign = sign + here;
        if (!sign.known()) return kAnySign;
      } else {
        const double cut = cut_point(part);
        if (jets_.is_tiny(part) || !(part.lo < cut && cut < part.hi)) return kAnySign;
        open.insert(open.end(), {{part.lo, cut}, {cut, part.hi}});
      }
    }
    return sign;
  }

  Jets jets_;
  Interval range_;
  Budget& budget_;
};

}  // namespace

Shape curve_shape(const Dag& dag, const Box& box, NodeId id, const Shape& axis, Budget& budget) {
  if (!budget.affords(1)) return {};
  return composed(Curve(dag, box, id, axis.range, budget).signs(), axis);
}

}  // namespace drmax
