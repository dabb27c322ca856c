#include "solver/expression/proof/undefined.h"

#include "solver/expression/algebra/elementary.h"

namespace drmax {
namespace {

// Holds each value of a node in the box, both exact and as it is computed. Empty if there is none.
using Range = std::optional<Interval>;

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
  if (is_logical(op)) return truth(op, x.front(), x.back());
  return is_elementary(op) ? elementary(op, 0, x[0]).value : kReals;
}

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

std::vector<Range> ranges_of(const Formula& formula, const Box& box) {
  const Graph& graph = formula.graph;
  const std::vector<bool> used = formula.used_nodes();
  std::vector<Range> ranges(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!used[id]) continue;
    if (graph.op(id) == Op::kConstant) {
      ranges[id] = std::isfinite(graph.value(id)) ? graph.value(id) : kReals;
    } else if (graph.op(id) == Op::kVariable) {
      ranges[id] = Interval(box.lower[graph.index(id)], box.upper[graph.index(id)]);
    } else {
      ranges[id] = range_of(graph.op(id), select(ranges, graph.operands(id)));
    }
  }
  return ranges;
}

}  // namespace

bool surely_undefined(const Formula& formula, const Box& box) {
  const std::vector<Range> ranges = ranges_of(formula, box);
  return !ranges[formula.root] || std::ranges::any_of(formula.reported, [&](NodeId id) { return !ranges[id]; });
}

std::vector<bool> surely_defined(const Formula& formula, const Box& box) {
  const Graph& graph = formula.graph;
  const std::vector<Range> ranges = ranges_of(formula, box);
  std::vector<bool> defined(graph.size());
  for (NodeId id = 0; id < graph.size(); ++id) {
    const auto operands = graph.operands(id);
    defined[id] =
        ranges[id] && std::ranges::all_of(operands, [&](NodeId operand) { return defined[operand]; }) &&
        (operands.empty() ? graph.op(id) != Op::kOpaque
                          : is_inside_domain(graph.op(id), *ranges[operands.front()], *ranges[operands.back()]));
  }
  return defined;
}

std::vector<bool> fragile_variables(const Formula& formula, const Box& box) {
  const Graph& graph = formula.graph;
  const auto is_polynomial = [](Op op) {
    return op <= Op::kSum || op == Op::kSubtract || op == Op::kMultiply || op == Op::kNegate;
  };
  const std::vector<bool> used = formula.used_nodes();
  std::vector<bool> defined;
  std::vector<bool> marked(graph.size());
  std::vector<bool> fragile(box.size());
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    if (used[id] && !is_polynomial(graph.op(id))) {
      if (defined.empty()) defined = surely_defined(formula, box);
      marked[id] = marked[id] || !defined[id];
    }
    if (!marked[id]) continue;
    for (const NodeId operand : graph.operands(id)) marked[operand] = true;
    if (graph.op(id) == Op::kVariable) fragile[graph.index(id)] = true;
  }
  return fragile;
}

}  // namespace drmax
