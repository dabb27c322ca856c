#pragma once

#include "solver/check/inspector.h"
#include "solver/model/adaptors.h"

namespace drmax {

// f, with the least steps that its rounding does not swallow. In x + 1e8 z, a step of 1e-9 in x changes nothing, and so
// stays on any kink of that sum. If one kink cancels another, the gradient there may belong to no piece at all.
// A proved class allows no such pair, so only a function that is taken on trust needs this. The inspector is one of f.
[[nodiscard]] SharedFunction with_least_steps(SharedFunction f, const Inspector& inspector);

}  // namespace drmax
