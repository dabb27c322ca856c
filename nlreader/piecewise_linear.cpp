#include "nlreader/piecewise_linear.h"

#include <algorithm>
#include <functional>

#include "solver/base/numbers.h"

namespace drmax::nl {
namespace {

// The piece that holds 0 passes through the origin, and each piece meets the next at their breakpoint.
Vector intercepts(const Vector& slopes, const Vector& breakpoints) {
  const auto origin = static_cast<int>(std::ranges::upper_bound(breakpoints, 0.0) - breakpoints.begin());
  Vector values(slopes.size());
  for (int k = origin; k < breakpoints.size(); ++k)
    values[k + 1] = values[k] + (slopes[k] - slopes[k + 1]) * breakpoints[k];
  for (int k = origin - 1; k >= 0; --k) values[k] = values[k + 1] - (slopes[k] - slopes[k + 1]) * breakpoints[k];
  return values;
}

}  // namespace

std::optional<NodeId> piecewise_linear(GraphBuilder& builder, const Graph& graph, std::span<const NodeId> operands) {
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
  std::vector<NodeId> parts{line(0)};
  const bool concave = std::ranges::is_sorted(slopes, std::greater());
  if (concave || std::ranges::is_sorted(slopes)) {
    for (int k = 1; k < slopes.size(); ++k) parts.push_back(line(k));
    return builder.apply(concave ? Op::kMin : Op::kMax, parts);
  }
  for (int k = 0; k < breakpoints.size(); ++k) {
    const NodeId excess = builder.apply(Op::kSubtract, {x, builder.constant(breakpoints[k])});
    parts.push_back(times(slopes[k + 1] - slopes[k], builder.apply(Op::kMax, {excess, builder.constant(0)})));
  }
  return builder.apply(Op::kSum, parts);
}

}  // namespace drmax::nl
