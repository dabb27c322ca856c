#pragma once

#include "solver/base/limits.h"

namespace drmax {

// Of an infeasible problem: a set of rows and bounds that no point meets. As far as short solves show, none of them can
// be spared. It takes a few times as long as the solve so far, at most, and is empty if it has shown nothing by then.
[[nodiscard]] Conflict find_conflict(const Problem& problem, const Options& options, Limits& limits);

// For the message.
[[nodiscard]] std::string describe(const Conflict& conflict, const Problem& problem);

}  // namespace drmax
