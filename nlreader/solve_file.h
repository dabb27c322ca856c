// From the path of an .nl file to its result, for the driver and the Python module.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "nlreader/header.h"
#include "solver/drmax.h"
#include "solver/output/legend.h"

namespace drmax::nl {

// A result in the file's own variables and rows.
struct Answer {
  Result result;
  Legend legend;
  std::optional<Header> header;  // absent if even that could not be read
};

using Solver = std::function<Result(const Problem&, const Options&, const Hooks&)>;

// Reads the model at `path`, which may lack its ".nl", and hands it to `solver`. The limits and the interrupt hold
// while reading too, and warnings go to hooks.note. A bad file or option, a refusal and a lack of memory are all
// results; only exceptions from the hooks or `solver` pass. Several threads may call it at once.
// A copy of the Problem that `solver` gets stays valid. Imported functions come from $AMPLFUNC, and then `libraries`.
[[nodiscard]] Answer solve_file(const std::string& path, const Options& options, Hooks hooks = {},
                                const Solver& solver = solve, const std::vector<std::string>& libraries = {});

// The answer for a model that is not solved: `result`, with the header if that can be had at once.
[[nodiscard]] Answer answer_unsolved(const std::string& path, Result result);

}  // namespace drmax::nl
