#include "nlreader/composed_operators.h"

namespace drmax::nl {
namespace {

// if x >= least then above() else below()
template <typename Above, typename Below>
NodeId switch_at(GraphBuilder& builder, NodeId x, double least, Above above, Below below) {
  const Graph& graph = builder.graph();
  if (graph.op(x) == Op::kConstant) return graph.value(x) >= least ? above() : below();
  const NodeId condition = builder.apply(Op::kLessEqual, {builder.constant(least), x});
  builder.enter_conditional();
  const NodeId then = above();
  const NodeId otherwise = below();
  builder.leave_conditional();
  return builder.apply(Op::kIf, {condition, then, otherwise});
}

NodeId plain_logistic(GraphBuilder& builder, NodeId x) {
  const NodeId one = builder.constant(1);
  const NodeId decay = builder.apply(Op::kExp, {builder.apply(Op::kNegate, {x})});
  return builder.apply(Op::kDivide, {one, builder.apply(Op::kSum, {one, decay})});
}

}  // namespace

NodeId logistic(GraphBuilder& builder, NodeId x) {
  // Above this, not even the square of exp(-x) overflows. Below it, 1 + exp(x) is 1 to the last bit.
  constexpr double kFarLeft = -350;
  const auto plain = [&] { return plain_logistic(builder, x); };
  const auto tail = [&] { return builder.apply(Op::kExp, {x}); };
  return switch_at(builder, x, kFarLeft, plain, tail);
}

NodeId log_logistic(GraphBuilder& builder, NodeId x) { return builder.apply(Op::kLog, {plain_logistic(builder, x)}); }

NodeId signed_power(GraphBuilder& builder, NodeId x, NodeId p) {
  const Graph& graph = builder.graph();
  const auto power = [&](NodeId base) { return builder.apply(Op::kPower, {base, p}); };
  const auto minus = [&](NodeId id) { return builder.apply(Op::kNegate, {id}); };
  if (graph.op(p) != Op::kConstant || graph.value(p) <= 0) {
    return switch_at(
        builder, x, 0, [&] { return power(x); }, [&] { return minus(power(minus(x))); });
  }
  if (graph.value(p) == 1) return x;
  // Unlike a comparison with 0, these maxima are settled both by x >= 0 and by x <= 0.
  const auto part = [&](NodeId id) { return power(builder.apply(Op::kMax, {id, builder.constant(0)})); };
  return builder.apply(Op::kSubtract, {part(x), part(minus(x))});
}

NodeId truncated(GraphBuilder& builder, NodeId x) {
  const auto part = [&](Op whole, Op side) {
    return builder.apply(whole, {builder.apply(side, {x, builder.constant(0)})});
  };
  return builder.apply(Op::kSum, {part(Op::kFloor, Op::kMax), part(Op::kCeil, Op::kMin)});
}

// The first part steps up at -0.5, 1.5, 3.5 and so on, and the second just after 0.5, 2.5, 4.5.
NodeId rounded(GraphBuilder& builder, NodeId x) {
  const auto part = [&](Op whole, double shift) {
    const NodeId shifted = builder.apply(Op::kSum, {x, builder.constant(shift)});
    return builder.apply(whole, {builder.apply(Op::kMultiply, {builder.constant(0.5), shifted})});
  };
  return builder.apply(Op::kSum, {part(Op::kFloor, 0.5), part(Op::kCeil, -0.5)});
}

}  // namespace drmax::nl
