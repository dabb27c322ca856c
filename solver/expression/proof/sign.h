#pragma once

#include "solver/expression/algebra/interval.h"

namespace drmax {

// The signs that a quantity may take, besides zero. The operators give those of a sum and of a product.
struct Sign {
  bool negative = true;
  bool positive = true;

  [[nodiscard]] static Sign of(Interval x) { return {!(x.lo >= 0), !(x.hi <= 0)}; }
  [[nodiscard]] bool known() const { return !negative || !positive; }
  bool operator==(const Sign&) const = default;

  // Adds the knowledge that it is also `other`.
  void narrow(Sign other) { *this = {negative && other.negative, positive && other.positive}; }
};

inline constexpr Sign kZero{false, false};
inline constexpr Sign kPlus{false, true};
inline constexpr Sign kMinus{true, false};
inline constexpr Sign kAnySign{true, true};

// All numbers of a sign.
inline Interval unbounded(Sign sign) { return {sign.negative ? -kInfinity : 0, sign.positive ? kInfinity : 0}; }

inline Sign operator+(Sign a, Sign b) { return {a.negative || b.negative, a.positive || b.positive}; }
inline Sign operator*(Sign a, Sign b) {
  return {(a.negative && b.positive) || (a.positive && b.negative),
          (a.negative && b.negative) || (a.positive && b.positive)};
}

}  // namespace drmax
