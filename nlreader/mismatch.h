// Why an imported function's derivative does not fit its values. The remedies differ, so the message must know.
#pragma once

#include <span>
#include <string>

#include "nlreader/call_site.h"

namespace drmax::nl {

// `path` holds two samples or more, in order along the argument `k`, with all others fixed. The slopes do not explain
// the change from its first value to its last. With a dozen at uneven distances, noise is told from a smooth error.
[[nodiscard]] std::string describe_mismatch(const CallSite& site, int k, std::span<const Sample> path);

}  // namespace drmax::nl
