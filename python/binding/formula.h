// Formulas that the package has built, from data or by tracing a function.
#pragma once

#include "python/binding/interpreter.h"
#include "solver/expression/evaluator/plain.h"

namespace drmax::python {

// Node k has the operation ops[k], the next counts[k] of the operands, and for a constant or a variable numbers[k].
// Its opaque nodes are evaluated as `calls` has it by then.
[[nodiscard]] std::shared_ptr<Formula> formula_of(const Array<std::uint8_t>& ops, const Array<std::int32_t>& counts,
                                                  const Array<std::int32_t>& operands, const Array<double>& numbers,
                                                  std::shared_ptr<const CallTable> calls);

// The number of each operation, by its name in the package.
[[nodiscard]] nb::dict operation_numbers();

}  // namespace drmax::python
