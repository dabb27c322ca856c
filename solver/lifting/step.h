// One operation of a formula, on intervals: forwards with two derivatives, and backwards.
//
// Here a formula is a partial function. An enclosure holds its values wherever it has any, so a pole or the edge of a
// domain may lie anywhere in the intervals.
#pragma once

#include <span>

#include "solver/expression/algebra/elementary.h"

namespace drmax {

// An operation of a Dag. kOpaque stands for anything of which nothing is known.
struct Step {
  Op op = Op::kOpaque;
  double number = 0;
  Vector weights = {};  // of a sum
};

// A function of one argument over a closed interval.
struct Jet {
  Interval value = kReals;
  Interval first = kReals;
  Interval second = kReals;  // a kink makes it unbounded on the side of its sign
  bool smooth = false;       // it is defined and continuous throughout; if not, the derivatives say nothing
  bool total = true;         // it is defined throughout
  bool empty = false;        // it is defined nowhere

  [[nodiscard]] static Jet none() { return {.total = false, .empty = true}; }
};

// No derivative is worked out unless the operands are smooth.
[[nodiscard]] Jet jet_of(const Step& step, std::span<const Jet> operands);

// The value and the slope at a point, in plain floating point. NaN where there is no value.
[[nodiscard]] Dual dual_of(const Step& step, std::span<const Dual> operands);

// The closure of the set on which a function of one argument has values, or more.
[[nodiscard]] Interval domain_of(Op op, double exponent);

// Shrinks the operands to where the step has a value in `result`, exactly or as it is computed. An operand that is
// left with no number has lo > hi. Only those that are surely evaluated are touched.
void narrow_operands(const Step& step, Interval result, std::span<Interval> operands);

// Is operand k evaluated whenever the step is, given the range of the first?
[[nodiscard]] inline bool is_evaluated(Op op, std::size_t k, Interval first) {
  if (k == 0 || (op != Op::kIf && op != Op::kAnd && op != Op::kOr)) return true;
  return op == Op::kOr || k == 2 ? first.is_zero() : !first.contains(0);
}

// Its hull with any interval is that interval.
inline constexpr Interval kNothing{kInfinity, -kInfinity};

[[nodiscard]] inline bool is_empty(Interval x) { return !(x.lo <= x.hi); }

}  // namespace drmax
