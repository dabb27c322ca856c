#pragma once

#include "solver/bounds/bounder.h"
#include "solver/search/dominance.h"

namespace drmax {

// The children of a node, which together keep all that the node had to keep; none if it is too small to split.
// Where the suggested split is missing or cannot be made, the widest variable is halved.
[[nodiscard]] std::vector<Node> branch(const Setting& setting, const Dominance& dominance, Node node,
                                       std::optional<Split> suggested);

}  // namespace drmax
