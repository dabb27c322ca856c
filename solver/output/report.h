#pragma once

#include <string>

#include "solver/drmax.h"
#include "solver/output/legend.h"

namespace drmax {

// The result as JSON, with the keys that docs/use.md lists. What is unknown or infinite is null.
[[nodiscard]] std::string report_json(const Result& result, const Legend& legend, const Options& options);

}  // namespace drmax
