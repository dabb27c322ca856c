#pragma once

#include <vector>

#include "nlreader/contents.h"
#include "nlreader/epigraph.h"
#include "nlreader/names.h"
#include "solver/base/limits.h"

namespace drmax::nl {

// A file's contents in the solver's terms, with the file's own numbering of variables and rows.
struct Model {
  Problem problem;  // complete but for `objective`
  Expressions expressions;
  std::vector<Epigraph> epigraphs;
};

// The objective that `objno` picks. Throws InputError if there is no such one.
[[nodiscard]] Contents::Goal chosen_objective(const Contents& contents, const Options& options, const Note& note);

// Throws Halt with Status::kUnsupported for what drmax does not solve, naming it and the remedy.
[[nodiscard]] Model make_model(Contents contents, Contents::Goal goal, const Options& options, const Limits& limits,
                               const Note& note);

}  // namespace drmax::nl
