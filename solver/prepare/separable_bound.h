// Bounds on the objective and on its far variables, from a separable function above it.
//
// With the rows priced by duals, each feasible x has  f(x) <= constant + sum of phi_i(x_i),  with concave phi_i:
//   - a DR-submodular term is below the sum of its sections at a corner;
//   - a concave term in one variable is its own section;
//   - any other concave term is below its tangent, and the quadratic ones together by their moduli more.
// The sum of the peaks of the phi_i bounds f. A point that is as good as a known one cannot have any phi_i further
// below its peak than that bound is above the known value, and so lies in a finite box. No linear program is needed.
#pragma once

#include <optional>

#include "solver/base/limits.h"
#include "solver/model/incumbent.h"

namespace drmax {

struct Enclosure {
  double bound;
  Box box;  // holds `best`, and every feasible point whose value is at least `level`
};

// The tangents and duals are those of `best`. Empty if some phi_i has no peak, or no corner serves a term.
[[nodiscard]] std::optional<Enclosure> separable_enclosure(const Model& model, const Solution& best, double level,
                                                           const Limits& limits);

}  // namespace drmax
