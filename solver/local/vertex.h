#pragma once

#include <vector>

#include "solver/base/function.h"
#include "solver/local/local_optimum.h"
#include "solver/lp/lp.h"

namespace drmax {

// A few steps of the method of Frank and Wolfe: towards the vertex where the tangent is highest. Many optima are
// vertices, and there it converges at once, for a small part of what Ipopt costs. Elsewhere it gives up early.
// It has converged when the tangent promises less than `precision` times |f|, and than 1e-7 of its first variation
// over the box.
[[nodiscard]] LocalOptimum vertex_ascent(const Function& f, const Columns& variables, const std::vector<Row>& rows,
                                         Point start, double precision, Lp& lp);

}  // namespace drmax
