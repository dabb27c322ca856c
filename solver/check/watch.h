#pragma once

#include "solver/check/scrutiny.h"
#include "solver/model/adaptors.h"

namespace drmax {

// f, with the class check applied to every point that is evaluated anyway: each is compared with the box's two corners
// and with the latest points. A confirmed witness throws Halt, and a gradient that fails without one is withheld.
// Within a sliver of a bound, f is continued by its tangent from the sliver's edge. The inspector must be one of f.
[[nodiscard]] SharedFunction watched(SharedFunction f, Inspector inspector, Scrutiny scrutiny);

}  // namespace drmax
