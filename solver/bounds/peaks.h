#pragma once

#include <vector>

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// The top of a concave section t -> f(t, base without i) - price_i t over a box.
struct Peak {
  int variable = 0;
  double left = 0;  // up to here the section rises, and from `right` on it falls,
  double right = 0;
  double slack = 0;           // but for at most this much
  double height = kInfinity;  // it is nowhere higher
};

// Brackets the peak of each variable that is not fixed in `box`, all in step, so that f is probed in batches.
// A search ends when its height is within `precision`, or its bracket is small beside its distance from the far end.
// Probes stay in `box`, of which `base` is the lowest or the highest corner.
[[nodiscard]] std::vector<Peak> find_peaks(const Function& f, Point base, Point price, const Box& box,
                                           const std::vector<bool>& integer, double precision);

}  // namespace drmax
