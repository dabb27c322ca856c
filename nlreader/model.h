#pragma once

#include "nlreader/contents.h"
#include "nlreader/names.h"
#include "solver/base/limits.h"

namespace drmax::nl {

// The objective that `objno` picks. Throws InputError if there is no such one.
[[nodiscard]] Contents::Goal chosen_objective(const Contents& contents, const Options& options, const Note& note);

// The file's problem as it stands, complete but for the functions that ASL evaluates.
// Throws Halt with Status::kUnsupported for what drmax does not solve, naming it and the remedy.
[[nodiscard]] Problem make_problem(Contents& contents, const Contents::Goal& goal, const Note& note);

}  // namespace drmax::nl
