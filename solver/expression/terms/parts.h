// An objective cut into the smallest summands that can be bounded apart.
#pragma once

#include <vector>

#include "solver/base/limits.h"
#include "solver/expression/proof/shape.h"

namespace drmax {

struct Part {
  Link summand;
  std::vector<int> support;
  bool concave = false;
  bool submodular = false;
};

// The nonlinear summands of `root`, classified. The monomials of a quadratic make one part, as do the functions of
// one variable, since their sum can have a shape that they lack.
[[nodiscard]] std::vector<Part> split_into_parts(Dag& dag, Shapes& shapes, NodeId root, const Limits& limits);

// The sum of several parts as one, with no class.
[[nodiscard]] Part merge_parts(Dag& dag, const std::vector<Part>& parts);

}  // namespace drmax
