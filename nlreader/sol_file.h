#pragma once

#include <string>

#include "nlreader/solve_file.h"

namespace drmax::nl {

// The .sol file for an answer, as text, which AMPL also reads after a binary .nl file.
// We write it ourselves because ASL's writer needs a model that it has read, and drops a suffix whose value is 0.
//
// If the header asks for no suffixes and the caller is not AMPL's protocol (`for_ampl`), the caller is taken for
// CasADi: the file then ends with all duals and all variables, which are NaN where there are none.
[[nodiscard]] std::string sol_text(const Answer& answer, const Options& options, bool for_ampl);

}  // namespace drmax::nl
