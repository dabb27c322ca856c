#pragma once

#include "solver/bounds/bounder.h"
#include "solver/lp/dual_bound.h"

namespace drmax {

// Moving x_i from the end that its reduced cost prefers lowers the bound at that rate, so beyond some distance the
// bound is below the cutoff. The node's box must be the one that was bounded.
inline void tighten_by_reduced_costs(Visit& visit, const DualBound& bound) {
  Box& box = visit.node.box;
  const double cutoff = visit.incumbent.cutoff();
  const double room = (bound.value - cutoff) * (1 + 1e-9) + kRounding * std::abs(cutoff);
  for (int i = 0; i < box.size() && room > 0; ++i) {
    const double distance = room / std::abs(bound.reduced[i]) + kRounding * box.magnitude(i);
    if (!(distance < box.width(i))) continue;
    if (bound.reduced[i] > 0) {
      box.lower[i] = box.upper[i] - distance;
    } else {
      box.upper[i] = box.lower[i] + distance;
    }
    visit.discarded = cutoff;
  }
}

}  // namespace drmax
