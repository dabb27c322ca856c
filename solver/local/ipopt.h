#pragma once

#include <vector>

#include "solver/base/box.h"
#include "solver/base/function.h"
#include "solver/base/limits.h"
#include "solver/local/local_optimum.h"

namespace drmax {

// Maximises f locally over the box and the rows, with Ipopt. The Hessian is a limited-memory one, or, where gradients
// are cheap and few, their differences, which take a tenth of the time. Only one thread is in Ipopt at a time.
// What f throws, Halt included, stops Ipopt and reaches the caller.
[[nodiscard]] LocalOptimum ipopt_ascent(const Function& f, const Box& box, const std::vector<Row>& rows, Point start,
                                        const Limits& limits, bool cheap_gradients = false);

}  // namespace drmax
