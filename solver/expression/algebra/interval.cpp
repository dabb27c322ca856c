#include "solver/expression/algebra/interval.h"

namespace drmax {

using rounding::product_down;
using rounding::quotient_down;

Interval operator*(Interval a, Interval b) {
  if (b.lo < 0) std::swap(a, b);
  if (b.lo >= 0) return {product_down(a.lo, a.lo < 0 ? b.hi : b.lo), -product_down(-a.hi, a.hi > 0 ? b.hi : b.lo)};
  return {std::min({product_down(a.lo, b.hi), product_down(a.hi, b.lo), product_down(a.hi, b.hi)}),
          -std::min(product_down(-a.lo, b.lo), product_down(-a.hi, b.hi))};
}

Interval operator/(Interval a, Interval b) {
  if (b.straddles_zero() || b.is_zero()) return kReals;
  if (b.lo < 0) {
    a = -a;
    b = -b;
  }
  return {quotient_down(a.lo, a.lo < 0 ? b.lo : b.hi), -quotient_down(-a.hi, a.hi > 0 ? b.lo : b.hi)};
}

}  // namespace drmax
