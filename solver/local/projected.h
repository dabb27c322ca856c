// Local ascent where the feasible set is a box with at most one row, so that projecting onto it is cheap.
// It takes microseconds where Ipopt takes milliseconds.
#pragma once

#include <vector>

#include "solver/base/box.h"
#include "solver/base/function.h"
#include "solver/local/local_optimum.h"

namespace drmax {

[[nodiscard]] bool can_project(const Box& box, const std::vector<Row>& rows);

// The spectral projected gradient method of Birgin, Martinez and Raydan. It has converged when the tangent at its
// point promises less than `precision` times |f|, and than a millionth of f's variation, anywhere in the feasible set.
[[nodiscard]] LocalOptimum projected_ascent(const Function& f, const Box& box, const std::vector<Row>& rows,
                                            Point start, double precision, int most_steps = 1000);

}  // namespace drmax
