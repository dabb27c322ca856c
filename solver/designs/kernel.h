// What is left of a design in a box, once the items that are fixed have been dealt with.
#pragma once

#include "solver/designs/majorant.h"

namespace drmax {

// For each choice S of free items, with repeats, the criterion is at most the constant plus the sum of g(z) over the
// eigenvalues z of  shift I + F_S'F_S.  Here g(z) is log z, or for the trace 1 / shift - 1 / z. The factor has a column
// for each free item, and then perhaps some that are in every F_S. The larger the shift, the better the bound.
struct Kernel {
  Sum constant;
  Matrix factor;
  double shift = 1;
};

// S is what is taken beyond the lowest corner, or for the entropy what is `left_out` of the highest. Empty where a
// matrix is too near to singular.
[[nodiscard]] std::optional<Kernel> kernel_of(const Design& design, const Cell& cell, bool left_out);

}  // namespace drmax
