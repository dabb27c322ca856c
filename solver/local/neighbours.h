// The values of a term one move away from a point, for the forms in which they cost next to nothing.
#pragma once

#include "solver/base/box.h"
#include "solver/terms/term.h"

namespace drmax {

// A move lowers one of the term's variables by its step, raises another, or both. No bound rests on these values.
class Neighbours {
 public:
  static constexpr int kNone = -1;

  virtual ~Neighbours() = default;

  // Returns the term's value at x, or one near it that is finite.
  virtual double move_to(Point x) = 0;

  // What lowering `out` alone gains.
  [[nodiscard]] virtual double fall(int out) const = 0;

  // What raising each variable gains, together with lowering `out`, which may be kNone.
  virtual void rises(int out, std::span<double> gains) const = 0;

  // Of move_to(), as BoundResult counts it.
  [[nodiscard]] virtual double work() const = 0;
};

[[nodiscard]] std::unique_ptr<Neighbours> design_neighbours(const Design& design);  // by steps of 1
[[nodiscard]] std::unique_ptr<Neighbours> quadratic_neighbours(const QuadraticForm& form, Vector steps);

}  // namespace drmax
