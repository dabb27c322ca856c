#pragma once

#include <optional>

#include "solver/model/black_box.h"
#include "solver/search/node_pool.h"

namespace drmax {

// The one place where a search becomes a claim. The point is evaluated by the user's own objective, and the status is
// "optimal" only if that value and the bound are within the options' gap. `halt` is what ended the search early.
[[nodiscard]] Result verdict(const Model& model, const NodePool& pool, const std::optional<Halt>& halt,
                             const BlackBox& objective, const Plan& options);

}  // namespace drmax
