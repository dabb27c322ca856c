// The functions of one argument, with their derivatives: at a point, and over an interval.
#pragma once

#include "solver/expression/algebra/interval.h"
#include "solver/expression/graph.h"

namespace drmax {

struct Dual {
  double value = 0;
  double slope = 0;
};

// Enclosures of a function and its derivatives. A kink makes the second derivative unbounded on the side of its sign.
struct Expansion {
  Interval value = kReals;
  Interval first = kReals;
  Interval second = kReals;
  bool continuous = false;  // and defined, except perhaps at an end of the interval; if not, only `value` holds
  bool singular = false;    // an end of the interval is a pole, or the edge of the domain
};

[[nodiscard]] inline bool is_elementary(Op op) {
  return (op >= Op::kAbs && op <= Op::kCeil) || op == Op::kFixedPower || op == Op::kXLogX;
}

[[nodiscard]] inline bool is_whole(double value) { return std::abs(value) < 0x1p53 && value == std::trunc(value); }

// `exponent` is that of kFixedPower. A pole gives NaN, since the side from which it is approached is unknown.
[[nodiscard]] Dual elementary(Op op, double exponent, double x);
[[nodiscard]] Expansion elementary(Op op, double exponent, Interval x);

// The range of kMin or kMax of two operands.
[[nodiscard]] inline Interval extremum(Op op, Interval a, Interval b) {
  if (op == Op::kMin) return {std::min(a.lo, b.lo), std::min(a.hi, b.hi)};
  return {std::max(a.lo, b.lo), std::max(a.hi, b.hi)};
}

[[nodiscard]] inline bool is_logical(Op op) { return op >= Op::kNot && op <= Op::kOr; }
[[nodiscard]] inline bool jumps(Op op) { return is_logical(op) || op == Op::kFloor || op == Op::kCeil; }

// The range of a logical operation: 1 if it surely holds, 0 if it surely fails, and otherwise both. kNot ignores b.
[[nodiscard]] Interval truth(Op op, Interval a, Interval b);

}  // namespace drmax
