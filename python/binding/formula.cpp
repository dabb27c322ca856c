#include "python/binding/formula.h"

namespace drmax::python {

std::shared_ptr<Formula> formula_of(const Array<std::uint8_t>& ops, const Array<std::int32_t>& counts,
                                    const Array<std::int32_t>& operands, const Array<double>& numbers,
                                    std::shared_ptr<const CallTable> calls) {
  auto formula = std::make_shared<Formula>();
  std::span<const NodeId> rest(operands.data(), operands.size());
  for (std::size_t k = 0; k < ops.size(); rest = rest.subspan(counts(k++))) {
    const auto op = static_cast<Op>(ops(k));
    if (op == Op::kConstant) {
      formula->graph.constant(numbers(k));
    } else if (op == Op::kVariable) {
      formula->graph.variable(static_cast<int>(numbers(k)));
    } else {
      formula->graph.apply(op, rest.first(counts(k)));
    }
  }
  formula->evaluator = [calls = std::move(calls)](const Formula& part, int /*variables*/) {
    return function_with_calls(std::make_shared<const Formula>(part), calls);
  };
  return formula;
}

nb::dict operation_numbers() {
  // clang-format off
  constexpr std::pair<const char*, Op> kNames[]{  // NOLINT(modernize-avoid-c-arrays)
      {"constant", Op::kConstant}, {"variable", Op::kVariable}, {"call", Op::kOpaque}, {"if", Op::kIf},
      {"add", Op::kSum}, {"minimum", Op::kMin}, {"maximum", Op::kMax}, {"subtract", Op::kSubtract},
      {"multiply", Op::kMultiply}, {"divide", Op::kDivide}, {"power", Op::kPower}, {"arctan2", Op::kAtan2},
      {"negative", Op::kNegate}, {"absolute", Op::kAbs}, {"sqrt", Op::kSqrt}, {"exp", Op::kExp}, {"log", Op::kLog},
      {"log10", Op::kLog10}, {"sin", Op::kSin}, {"cos", Op::kCos}, {"tan", Op::kTan}, {"arcsin", Op::kAsin},
      {"arccos", Op::kAcos}, {"arctan", Op::kAtan}, {"sinh", Op::kSinh}, {"cosh", Op::kCosh}, {"tanh", Op::kTanh},
      {"arcsinh", Op::kAsinh}, {"arccosh", Op::kAcosh}, {"arctanh", Op::kAtanh}, {"floor", Op::kFloor},
      {"ceil", Op::kCeil}, {"logical_not", Op::kNot}, {"less", Op::kLess}, {"less_equal", Op::kLessEqual},
      {"equal", Op::kEqual}, {"logical_and", Op::kAnd}, {"logical_or", Op::kOr}};
  // clang-format on
  nb::dict numbers;
  for (const auto& [name, op] : kNames) numbers[name] = static_cast<int>(op);
  return numbers;
}

}  // namespace drmax::python
