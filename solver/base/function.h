#pragma once

#include <span>

#include "solver/base/numbers.h"

namespace drmax {

// One point of a section t -> f(t, base without `variable`): the caller sets the first two fields.
struct Probe {
  int variable = 0;
  double at = 0;
  double value = kNaN;
  double slope = kNaN;
};

// A function with a gradient, as the solver sees it. Any number of threads may call it at once.
// A value or a partial derivative that does not exist is not finite; the other partial derivatives still count.
// At a kink the gradient may be that of any adjoining piece, even one outside the box.
class Function {
 public:
  virtual ~Function() = default;

  // Returns f(x) and fills `gradient`, which is as long as x.
  virtual double evaluate(Point x, std::span<double> gradient) const = 0;

  // Returns f(x) alone.
  [[nodiscard]] virtual double value(Point x) const;

  // Fills in each probe. An override does it faster than by one evaluate() for each.
  virtual void probe(Point base, std::span<Probe> probes) const;

  // A shorter step in variable i may be lost in the function's own rounding, and so stay on a kink.
  [[nodiscard]] virtual double least_step(int /*i*/) const { return 0; }
};

}  // namespace drmax
