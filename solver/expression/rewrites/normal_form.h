#pragma once

#include <vector>

#include "solver/base/limits.h"
#include "solver/expression/algebra/dag.h"
#include "solver/expression/proof/shape.h"

namespace drmax {

// Enters a formula into `dag`, simplified for the box of `shapes`: an if, min, max or abs that the box decides is gone.
// A function of one variable marked `two_valued`, which takes only its two bounds, becomes the line through its values.
[[nodiscard]] NodeId normal_form(const Formula& formula, const std::vector<bool>& two_valued, Dag& dag, Shapes& shapes,
                                 const Limits& limits);

}  // namespace drmax
