// Writes formulas in C++ notation.
#pragma once

#include <vector>

#include "solver/expression/graph.h"

namespace drmax::test {

// The graph to which all expressions of the running test belong.
inline Graph& graph() {
  static Graph instance;
  return instance;
}

class E {
 public:
  E(double value) : id_(graph().constant(value)) {}  // NOLINT(google-explicit-constructor): numbers are expressions
  E(Op op, const std::vector<E>& operands) {
    std::vector<NodeId> ids;
    ids.reserve(operands.size());
    for (const E& operand : operands) ids.push_back(operand.id_);
    id_ = graph().apply(op, ids);
  }
  static E variable(int index) {
    E result(0);
    result.id_ = graph().variable(index);
    return result;
  }
  [[nodiscard]] NodeId id() const { return id_; }

 private:
  NodeId id_;
};

inline E x(int index) { return E::variable(index); }
inline E operator+(E a, E b) { return {Op::kSum, {a, b}}; }
inline E operator-(E a, E b) { return {Op::kSubtract, {a, b}}; }
inline E operator*(E a, E b) { return {Op::kMultiply, {a, b}}; }
inline E operator/(E a, E b) { return {Op::kDivide, {a, b}}; }
inline E operator-(E a) { return {Op::kNegate, {a}}; }
inline E operator<(E a, E b) { return {Op::kLess, {a, b}}; }
inline E operator<=(E a, E b) { return {Op::kLessEqual, {a, b}}; }
inline E power(E a, E b) { return {Op::kPower, {a, b}}; }
inline E square(E a) { return power(a, 2); }
inline E root(E a) { return {Op::kSqrt, {a}}; }
inline E exponential(E a) { return {Op::kExp, {a}}; }
inline E ln(E a) { return {Op::kLog, {a}}; }
inline E absolute(E a) { return {Op::kAbs, {a}}; }
inline E least(E a, E b) { return {Op::kMin, {a, b}}; }
inline E greatest(E a, E b) { return {Op::kMax, {a, b}}; }
inline E choose(E condition, E then, E otherwise) { return {Op::kIf, {condition, then, otherwise}}; }
inline E contest(int i) { return x(i) / (x(i) + 0.4); }

}  // namespace drmax::test
