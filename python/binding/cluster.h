// The two ends of a search on a cluster. Python moves the bytes between them.
#pragma once

#include "nlreader/solve_file.h"
#include "python/binding/interpreter.h"

namespace drmax::python {

// Adds the classes Session and WorkerSession.
void bind_cluster(nb::module_& module);

// A solver that hands its Session to the Python function `search`, which must not keep it.
[[nodiscard]] nl::Solver driven_by(Interpreter& python, nb::handle search);

}  // namespace drmax::python
