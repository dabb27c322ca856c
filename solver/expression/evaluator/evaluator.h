#pragma once

#include <memory>
#include <vector>

#include "solver/base/function.h"
#include "solver/expression/algebra/dag.h"
#include "solver/expression/evaluator/kernels.h"

namespace drmax {

// weight * node as a function of `variables`, which are ascending and include all of the node's. Null if it is opaque.
// It is compiled when first called, since a search may never look at a single term. The graph must not change by then.
[[nodiscard]] std::shared_ptr<const Function> compile(std::shared_ptr<const Dag> dag, Link root,
                                                      std::vector<int> variables,
                                                      const Kernels& kernels = best_kernels());

}  // namespace drmax
