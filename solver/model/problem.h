// The problem as the user gives it: what messages call its parts, and whether it is well formed.
#pragma once

#include "solver/drmax.h"

namespace drmax {

[[nodiscard]] std::string name_of_variable(const Problem& problem, int i);
[[nodiscard]] std::string name_of_row(const Problem& problem, int k);

// Throws InputError if the problem is malformed.
void validate(const Problem& problem);

}  // namespace drmax
