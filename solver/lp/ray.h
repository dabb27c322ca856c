#pragma once

#include "solver/base/limits.h"
#include "solver/lp/dual_bound.h"

namespace drmax {

// A direction along which the cost rises, and which no bound or row ever stops; or empty, if none is found.
[[nodiscard]] Vector find_ray(const Columns& columns, const RowList& rows, const Limits& limits);

// Such a direction at or next to `guess`, or empty. Whatever the guess, one exists in exact arithmetic if one is
// returned, but that rows which are dependent to 13 digits count as dependent. A rise that cancels to 11 digits is
// none.
[[nodiscard]] Vector ray_near(const Columns& columns, const RowList& rows, Vector guess);

}  // namespace drmax
