// Turns equations that hold up to rounding into ones that hold exactly.
//
// Where a residual is multiplied by a variable with no bound, no allowance covers it, however small it is. But a small
// step of the unknowns may remove it altogether, and what that step costs elsewhere can be bounded.
#pragma once

#include <optional>
#include <vector>

#include "solver/base/numbers.h"

namespace drmax {

// entries . unknowns = constant
struct Equation {
  std::vector<Entry> entries;
  double constant = 0;
  double residual = 0;  // the constant less the left side, computed without cancellation
};

struct Refinement {
  Vector steps;  // of the unknowns; the exact ones are taken to lie between 0 and twice these
  // For each equation, the residual after the steps. It is 0 unless the equation's entries are a combination of those
  // of earlier ones, to 13 digits. Then it follows from the constants alone, and is 0 if these cancel to 12 digits.
  Vector left;

  // If a step is more than rounding could explain, takes them all and returns true. The work is then to be repeated.
  bool take_large_steps(Vector& unknowns) const;
};

// A refinement that has not settled after so many rounds shows nothing.
inline constexpr int kMostRefinements = 5;

// By sparse Gaussian elimination. Empty if that would take too long, or meets a number that is not finite.
[[nodiscard]] std::optional<Refinement> refine(std::vector<Equation> equations, Point unknowns);

}  // namespace drmax
