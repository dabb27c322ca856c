// An objective that is given as a sum of functions.
#pragma once

#include "solver/drmax.h"

namespace drmax {

// The sum of these, with the linear part that `slopes` lists. It refers to the summands, which must outlive it.
[[nodiscard]] Objective sum_of(std::vector<const Summand*> summands, std::span<const int> support,
                               std::vector<Entry> slopes = {});

// The problem as the solver wants it, unless it is so already: with an objective, and if that gives values alone, with
// no integer variable that `relax` has made continuous.
[[nodiscard]] std::optional<Problem> completed(const Problem& problem, const Options& options);

}  // namespace drmax
