// ASL never sees the user's file: it crashes on some faults, misreads others, and recurses as deep as an expression.
// It reads these bytes instead, which we write from the graph.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "nlreader/contents.h"

namespace drmax::nl {

// The segments of a binary .nl file with one objective and no rows, and the counts that its header would give.
struct AslInput {
  std::string bytes;
  int variables = 0;
  int defined_variables = 0;
  std::vector<std::pair<std::string, const Call*>> calls;  // each with the name of its function
  int functions = 0;                                       // only those that are called
};

// The objective is the formula's root, and has no value where a reported node has none. Shared and deeply nested nodes
// become defined variables. Throws Halt with Status::kUnsupported for an operator that we refuse, and for a branch that
// is nested too deeply.
[[nodiscard]] AslInput asl_input(const Formula& formula, const Calls& calls, int variables);

}  // namespace drmax::nl
