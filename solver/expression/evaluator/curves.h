#pragma once

#include <span>
#include <vector>

#include "solver/expression/evaluator/tape.h"

namespace drmax {

// Many functions of one variable each. The commonest kinds are computed in place, and round just as a tape would.
class Curves {
 public:
  Curves() = default;

  // `nodes` are sorted by their variable. `variables` lists, ascending, those that a point has.
  Curves(const Dag& dag, std::span<const NodeId> nodes, std::span<const int> variables);

  [[nodiscard]] int size() const { return static_cast<int>(curves_.size()); }
  [[nodiscard]] int slots() const { return tape_.size(); }
  [[nodiscard]] int position(int curve) const { return curves_[curve].position; }  // of its variable in a point

  // Fills in the value and slope of every curve. `scratch` has slots() entries.
  void evaluate(Point x, double* values, double* slopes, Dual* scratch) const {
    for (const int i : taped_) tape_.trace(starts_[i].slot, starts_[i + 1].slot, x[i], scratch);
    for (int c = 0; c < size(); ++c) {
      const Dual result = at(curves_[c], x[curves_[c].position], scratch);
      values[c] = result.value;
      slopes[c] = result.slope;
    }
  }

  // Calls `use(curve, value and slope)` for each curve of the variable at position i.
  template <class Use>
  void evaluate(int i, double x, Dual* scratch, Use use) const {
    if (starts_[i].slot < starts_[i + 1].slot) tape_.trace(starts_[i].slot, starts_[i + 1].slot, x, scratch);
    for (int c = starts_[i].curve; c < starts_[i + 1].curve; ++c) use(c, at(curves_[c], x, scratch));
  }

 private:
  struct Line {
    double offset = 0;
    double slope = 1;
  };

  enum class Kind : std::uint8_t { kLine, kFraction, kSquare, kExp, kElementary, kTaped };

  // outer(inner(x)), outer(inner(x) / divisor(x)), outer(op(inner(x))), or a slot of the tape
  struct Curve {
    Kind kind = Kind::kTaped;
    Op op = Op::kConstant;
    int position = 0;
    int slot = 0;
    double exponent = 0;
    Line outer;
    Line inner;
    Line divisor;
  };

  struct Start {  // where a variable's steps and curves begin
    int slot;
    int curve;
  };

  static Curve recognise(const Dag& dag, NodeId id);

  [[gnu::always_inline]] static Dual at(const Curve& curve, double x, const Dual* slots) {
    const double u = curve.inner.offset + curve.inner.slope * x;
    if (curve.kind == Kind::kLine) return {u, curve.inner.slope};
    Dual f;
    if (curve.kind == Kind::kFraction) {
      const double v = curve.divisor.offset + curve.divisor.slope * x;
      f.value = v == 0 ? kNaN : u / v;
      f.slope = (curve.inner.slope - f.value * curve.divisor.slope) / v;
    } else if (curve.kind == Kind::kSquare) {
      f = {u * u, 2 * u * curve.inner.slope};
    } else if (curve.kind == Kind::kExp) {
      f.value = std::exp(u);
      f.slope = f.value * curve.inner.slope;
    } else if (curve.kind == Kind::kElementary) {
      f = elementary(curve.op, curve.exponent, u);
      f.slope *= curve.inner.slope;
    } else {
      return slots[curve.slot];
    }
    return {curve.outer.offset + curve.outer.slope * f.value, curve.outer.slope * f.slope};
  }

  std::vector<Curve> curves_;
  std::vector<Start> starts_;
  std::vector<int> taped_;  // the positions that have steps
  Tape tape_;
};

}  // namespace drmax
