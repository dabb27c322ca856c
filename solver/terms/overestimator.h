// The overestimator of Medal and Ahanor, f(y) + gradient f(y) . max(x - y, 0), and its concave envelope.
#pragma once

#include "solver/terms/cut.h"
#include "solver/terms/tangents.h"

namespace drmax {

// The overestimator assumes that lowering a variable gains nothing. This is the most that lowering variables can gain
// in the box: by diminishing returns, what it gains from the highest corner. For a non-decreasing f it is rounding.
[[nodiscard]] double gain_from_lowering(const Function& f, const Box& box);

// Each max(x_i - y_i, 0) is convex, and so below its chord over the box. Variable i of y is column support[i].
[[nodiscard]] Affine concave_envelope(const Tangent& y, const Box& box, std::span<const int> support);

}  // namespace drmax
