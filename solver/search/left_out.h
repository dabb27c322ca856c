// The rows that the search has left out. Its bound holds with them too, but its point has to meet them.
#pragma once

#include "solver/bounds/bounder.h"
#include "solver/search/tree.h"

namespace drmax {

// One that x does not meet, or null.
[[nodiscard]] const CurvedRow* broken_row(const Model& model, Point x);

// Replaces the best point by one near it that meets all rows, as where only one side of an equality binds; or by none.
void meet_all_rows(const Setting& setting, Tree& tree);

}  // namespace drmax
