// What whole coefficients and symmetry say of an objective that is one quadratic.
#pragma once

#include "solver/bounds/node.h"
#include "solver/model/model.h"

namespace drmax {

[[nodiscard]] bool is_quadratic(const Model& model);

// The values offset + a whole multiple of step, or all values if the step is 0.
struct Lattice {
  double offset = 0;
  double step = 0;

  // A bound on those that are at most `bound`.
  [[nodiscard]] double floor(double bound) const;
  // Any lower bound has a floor of at most `value`, or nearly.
  [[nodiscard]] double reach_above(double value) const { return step > 0 ? floor(value) + step : value; }
};

// It holds the objective's values in the node.
[[nodiscard]] Lattice lattice_of(const Model& model, const Node& node);

// With no rows, a cut has the same value when all variables change sides. Then the search may keep one variable in the
// lower half of its range. This gives that variable, and the most by which rounding spoils the symmetry.
struct Symmetry {
  int variable = 0;
  double error = 0;
};
[[nodiscard]] std::optional<Symmetry> symmetry_of(const Model& model);

}  // namespace drmax
