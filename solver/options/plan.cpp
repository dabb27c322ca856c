#include "solver/options/plan.h"

#include "solver/options/option_table.h"

namespace drmax {

Plan::Plan(Options options)
    : Options(std::move(options)),
      algorithm(method == "exact"      ? Method::kExact
                : method == "envelope" ? Method::kEnvelope
                : method == "sbb"      ? Method::kSbb
                                       : Method::kAuto),
      uses{.twosided = !is_disabled(*this, "twosided"),
           .sections = !is_disabled(*this, "sections"),
           .contraction = !is_disabled(*this, "contraction"),
           .ipopt = !is_disabled(*this, "ipopt"),
           .local = !is_disabled(*this, "local")} {}

}  // namespace drmax
