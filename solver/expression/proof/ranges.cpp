#include "solver/expression/proof/ranges.h"

#include "solver/expression/algebra/elementary.h"

namespace drmax {
namespace {

bool is_outside_domain(Op op, Interval a, Interval b) {
  // clang-format off
  switch (op) {
    case Op::kDivide: return b.is_zero();
    case Op::kPower: return (a.is_zero() && b.hi < 0) || (a.hi < 0 && b.width() == 0 && b.lo != std::trunc(b.lo));
    case Op::kSqrt: return a.hi < 0;
    case Op::kLog: case Op::kLog10: return a.hi <= 0;
    case Op::kAsin: case Op::kAcos: return abs(a).lo > 1;
    case Op::kAcosh: return a.hi < 1;
    case Op::kAtanh: return abs(a).lo >= 1;
    default: return false;
  }
  // clang-format on
}

bool is_inside_domain(Op op, Interval a, Interval b) {
  // clang-format off
  switch (op) {
    case Op::kDivide: return !b.contains(0);
    case Op::kPower: return a.lo > 0 || (b.lo > 0 && (a.lo >= 0 || (b.width() == 0 && is_whole(b.lo))));
    case Op::kSqrt: return a.lo >= 0;
    case Op::kLog: case Op::kLog10: return a.lo > 0;
    case Op::kAsin: case Op::kAcos: return a.magnitude() <= 1;
    case Op::kAcosh: return a.lo >= 1;
    case Op::kAtanh: return a.magnitude() < 1;
    default: return op != Op::kOpaque;
  }
  // clang-format on
}

Interval enclosure(Op op, std::span<const Interval> x) {
  if (op == Op::kSum || op == Op::kMin || op == Op::kMax) {
    return std::accumulate(x.begin() + 1, x.end(), x[0],
                           [&](Interval a, Interval b) { return op == Op::kSum ? a + b : extremum(op, a, b); });
  }
  if (op == Op::kSubtract) return x[0] - x[1];
  if (op == Op::kNegate) return -x[0];
  if (op == Op::kMultiply) return x[0] * x[1];
  if (op == Op::kDivide) return x[0] / x[1];
  if (op == Op::kPower && x[1].width() == 0) return elementary(Op::kFixedPower, x[1].lo, x[0]).value;
  if (op == Op::kPower && x[0].lo > 0) return elementary(Op::kExp, 0, x[1] * elementary(Op::kLog, 0, x[0]).value).value;
  if (is_logical(op)) return truth(op, x.front(), x.back());
  return is_elementary(op) ? elementary(op, 0, x[0]).value : kReals;
}

}  // namespace

// Only the first operand of a conditional is always evaluated.
Range range_of(Op op, const std::vector<Range>& operands) {
  if (op == Op::kIf && operands[0]) {
    const Range then = operands[0]->is_zero() ? std::nullopt : operands[1];
    const Range otherwise = operands[0]->contains(0) ? operands[2] : std::nullopt;
    return then && otherwise ? hull(*then, *otherwise) : then ? then : otherwise;
  }
  if ((op == Op::kAnd || op == Op::kOr) && operands[0] && !operands[1]) return Interval(0, 1);
  if (op == Op::kOpaque) return kReals;
  std::vector<Interval> x;
  for (const Range& operand : operands) {
    if (!operand) return std::nullopt;
    x.push_back(*operand);
  }
  if (!x.empty() && is_outside_domain(op, x.front(), x.back())) return std::nullopt;
  return enclosure(op, x);
}

Ranges::Facts Ranges::derived(NodeId id) const {
  const Op op = graph_.op(id);
  if (op == Op::kConstant) return {std::isfinite(graph_.value(id)) ? graph_.value(id) : kReals, true};
  if (op == Op::kVariable) {  // a node that no function uses may have a variable that the box lacks
    const int i = graph_.index(id);
    return {i < box_.size() ? Interval(box_.lower[i], box_.upper[i]) : kReals, true};
  }
  std::vector<Range> operands;
  bool defined = op != Op::kOpaque;
  for (const NodeId operand : graph_.operands(id)) {
    operands.push_back(facts_[operand].range);
    defined = defined && facts_[operand].defined;
  }
  const Range range = range_of(op, operands);
  return {range, defined && range &&
                     is_inside_domain(op, operands.front().value_or(kReals), operands.back().value_or(kReals))};
}

const Ranges::Facts& Ranges::facts(NodeId id) {
  while (facts_.size() <= id) facts_.push_back(derived(static_cast<NodeId>(facts_.size())));
  return facts_[id];
}

}  // namespace drmax
