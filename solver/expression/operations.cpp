#include "solver/expression/operations.h"

namespace drmax {
namespace {

double truth(bool holds) { return holds ? 1 : 0; }

// clang-format off
double compute_defined(Op op, Point x) {
  switch (op) {
    case Op::kSum: return std::accumulate(x.begin(), x.end(), 0.0);
    case Op::kMin: return *std::ranges::min_element(x);
    case Op::kMax: return *std::ranges::max_element(x);
    case Op::kSubtract: return x[0] - x[1];
    case Op::kMultiply: return x[0] * x[1];
    case Op::kDivide: return x[0] / x[1];
    case Op::kPower: return std::pow(x[0], x[1]);
    case Op::kAtan2: return std::atan2(x[0], x[1]);
    case Op::kNegate: return -x[0];
    case Op::kAbs: return std::abs(x[0]);
    case Op::kSqrt: return std::sqrt(x[0]);
    case Op::kExp: return std::exp(x[0]);
    case Op::kLog: return std::log(x[0]);
    case Op::kLog10: return std::log10(x[0]);
    case Op::kSin: return std::sin(x[0]);
    case Op::kCos: return std::cos(x[0]);
    case Op::kTan: return std::tan(x[0]);
    case Op::kAsin: return std::asin(x[0]);
    case Op::kAcos: return std::acos(x[0]);
    case Op::kAtan: return std::atan(x[0]);
    case Op::kSinh: return std::sinh(x[0]);
    case Op::kCosh: return std::cosh(x[0]);
    case Op::kTanh: return std::tanh(x[0]);
    case Op::kAsinh: return std::asinh(x[0]);
    case Op::kAcosh: return std::acosh(x[0]);
    case Op::kAtanh: return std::atanh(x[0]);
    case Op::kFloor: return std::floor(x[0]);
    case Op::kCeil: return std::ceil(x[0]);
    case Op::kNot: return truth(x[0] == 0);
    case Op::kLess: return truth(x[0] < x[1]);
    case Op::kLessEqual: return truth(x[0] <= x[1]);
    case Op::kEqual: return truth(x[0] == x[1]);
    case Op::kAnd: return truth(x[0] != 0 && x[1] != 0);
    case Op::kOr: return truth(x[0] != 0 || x[1] != 0);
    default: return kNaN;
  }
}
// clang-format on

}  // namespace

double compute(Op op, Point operands) {
  if (op == Op::kIf) return std::isnan(operands[0]) ? kNaN : operands[operands[0] != 0 ? 1 : 2];
  // As in AMPL, the second operand of `and` and `or` need not be defined if the first decides.
  if (op == Op::kAnd && operands[0] == 0) return 0;
  if (op == Op::kOr && std::abs(operands[0]) > 0) return 1;
  if (std::ranges::any_of(operands, [](double v) { return std::isnan(v); })) return kNaN;
  return compute_defined(op, operands);
}

}  // namespace drmax
