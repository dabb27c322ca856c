#include "nlreader/piecewise_linear.h"

#include <algorithm>
#include <functional>

#include "solver/base/numbers.h"

namespace drmax::nl {
namespace {

int piece_at_origin(const Vector& breakpoints) {
  return static_cast<int>(std::ranges::upper_bound(breakpoints, 0.0) - breakpoints.begin());
}

// The piece that holds 0 passes through the origin, and each piece meets the next at their breakpoint.
Vector intercepts(const Vector& slopes, const Vector& breakpoints) {
  const int origin = piece_at_origin(breakpoints);
  Vector values(slopes.size());
  for (int k = origin; k < breakpoints.size(); ++k)
    values[k + 1] = values[k] + (slopes[k] - slopes[k + 1]) * breakpoints[k];
  for (int k = origin - 1; k >= 0; --k) values[k] = values[k + 1] - (slopes[k] - slopes[k + 1]) * breakpoints[k];
  return values;
}

}  // namespace

std::optional<NodeId> piecewise_linear(GraphBuilder& builder, std::span<const NodeId> operands) {
  const Graph& graph = builder.graph();
  Vector slopes;
  Vector breakpoints;
  for (int k = 0; k + 1 < operands.size(); ++k) {
    if (graph.op(operands[k]) != Op::kConstant) return std::nullopt;
    (k % 2 == 0 ? slopes : breakpoints).push_back(graph.value(operands[k]));
  }
  if (!all_finite(slopes) || !all_finite(breakpoints) || !std::ranges::is_sorted(breakpoints)) return std::nullopt;
  const Vector offsets = intercepts(slopes, breakpoints);
  if (!all_finite(offsets)) return std::nullopt;

  const NodeId x = operands.back();
  const auto times = [&](double factor, NodeId id) {
    return builder.apply(Op::kMultiply, {builder.constant(factor), id});
  };
  const auto line = [&](int k) { return builder.apply(Op::kSum, {times(slopes[k], x), builder.constant(offsets[k])}); };
  std::vector<NodeId> parts;
  const bool concave = std::ranges::is_sorted(slopes, std::greater());
  if (concave || std::ranges::is_sorted(slopes)) {
    for (int k = 0; k < slopes.size(); ++k) parts.push_back(line(k));
    return builder.apply(concave ? Op::kMin : Op::kMax, parts);
  }
  // The line through the origin, and a hinge for each breakpoint that opens away from it.
  parts.push_back(times(slopes[piece_at_origin(breakpoints)], x));
  for (int k = 0; k < breakpoints.size(); ++k) {
    const NodeId point = builder.constant(breakpoints[k]);
    const NodeId excess =
        breakpoints[k] > 0 ? builder.apply(Op::kSubtract, {x, point}) : builder.apply(Op::kSubtract, {point, x});
    parts.push_back(times(slopes[k + 1] - slopes[k], builder.apply(Op::kMax, {excess, builder.constant(0)})));
  }
  return builder.apply(Op::kSum, parts);
}

}  // namespace drmax::nl
