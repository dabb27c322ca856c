#include "solver/expression/evaluator/tape.h"

#include "solver/expression/operations.h"

namespace drmax {
namespace {

int position(std::span<const int> sorted, int entry) {
  return static_cast<int>(std::ranges::lower_bound(sorted, entry) - sorted.begin());
}

}  // namespace

std::vector<int> Tape::append(const Dag& dag, Links roots, std::span<const int> variables) {
  const std::vector<NodeId> nodes = dag.below(roots);
  const int start = size();
  for (const NodeId id : nodes) {
    const Dag::Node& node = dag[id];
    steps_.push_back(
        {node.op, node.op == Op::kVariable ? position(variables, node.variable) : edges(), node.count, node.number});
    has_dead_edges_ = has_dead_edges_ || selects(node.op) || is_flat(node.op);
    for (const Link& link : dag.links(id)) {
      operands_.push_back(start + position(nodes, link.node));
      weights_.push_back(link.weight);
    }
  }
  std::vector<int> slots;
  slots.reserve(roots.size());
  for (const Link& root : roots) slots.push_back(start + position(nodes, root.node));
  return slots;
}

Tape::Local Tape::local(const Step& step, double a, double b) {
  if (is_elementary(step.op)) {
    const auto [value, slope] = elementary(step.op, step.number, a);
    return {value, {slope, 0}};
  }
  if (step.op == Op::kDivide) return b == 0 ? Local{kNaN, {kNaN, kNaN}} : Local{a / b, {1 / b, -(a / b) / b}};
  const std::array operands{a, b};
  const double value = compute(step.op, Point(operands).first(step.count));
  if (step.op == Op::kPower) return {value, {b * std::pow(a, b - 1), a == 0 && b > 0 ? 0 : value * std::log(a)}};
  if (step.op == Op::kAtan2) return {value, {b / (a * a + b * b), -a / (a * a + b * b)}};
  return {value, {0, 0}};
}

void Tape::forward(Point x, double* values, double* partials) const {
  for (int slot = 0; slot < size(); ++slot) {
    const Step& step = steps_[slot];
    if (step.count == 0) {
      values[slot] = step.op == Op::kVariable ? x[step.first] : step.number;
      continue;
    }
    const int* from = operands(step);
    double* partial = partials + step.first;
    double value = step.number;
    if (step.op == Op::kSum) {
      for (int k = 0; k < step.count; ++k) value += (partial[k] = weights(step)[k]) * values[from[k]];
    } else if (step.op == Op::kMultiply) {
      value = 1;
      for (int k = 0; k < step.count; value *= values[from[k++]]) partial[k] = value;
      double after = 1;
      for (int k = step.count - 1; k >= 0; after *= values[from[k--]]) partial[k] *= after;
    } else if (selects(step.op)) {
      const int chosen = selected(step, [&](int k) { return values[from[k]]; });
      for (int k = 0; k < step.count; ++k) partial[k] = chosen < 0 ? kNaN : k == chosen ? 1 : 0;
      value = chosen < 0 ? kNaN : values[from[chosen]];
    } else {
      const Local result = local(step, values[from[0]], values[from[step.count - 1]]);
      partial[step.count - 1] = result.partials[1];
      partial[0] = result.partials[0];
      value = result.value;
    }
    values[slot] = value;
  }
}

void Tape::backward(const double* partials, double* adjoints, std::span<double> gradient) const {
  if (has_dead_edges_) return backward_where_live(partials, adjoints, gradient);
  for (int slot = size() - 1; slot >= 0; --slot) {
    const Step& step = steps_[slot];
    const double adjoint = adjoints[slot];
    if (step.op == Op::kVariable) gradient[step.first] += adjoint;
    for (int edge = step.first; edge < step.first + step.count; ++edge)
      adjoints[operands_[edge]] += adjoint * partials[edge];
  }
}

// A branch that is not taken may be undefined, and must add nothing. Skipping every zero adjoint would not do:
// it would give (sqrt x + sqrt y)^2 the slope 0 at the origin.
void Tape::backward_where_live(const double* partials, double* adjoints, std::span<double> gradient) const {
  thread_local std::vector<char> flags;
  flags.assign(size(), 0);
  char* live = flags.data();
  for (int slot = size() - 1; slot >= 0; --slot) {
    const Step& step = steps_[slot];
    const double adjoint = adjoints[slot];
    if (live[slot] == 0 && adjoint == 0) continue;
    if (step.op == Op::kVariable) gradient[step.first] += adjoint;
    const bool zero_is_dead = selects(step.op) || is_flat(step.op);
    for (int edge = step.first; edge < step.first + step.count; ++edge) {
      if (zero_is_dead && partials[edge] == 0) continue;
      adjoints[operands_[edge]] += adjoint * partials[edge];
      live[operands_[edge]] = 1;
    }
  }
}

void Tape::trace(int first, int last, double x, Dual* slots) const {
  for (int slot = first; slot < last; ++slot) {
    const Step& step = steps_[slot];
    if (step.op == Op::kVariable) {
      slots[slot] = {x, 1};
      continue;
    }
    const int* from = operands(step);
    Dual result{step.number, 0};
    if (step.op == Op::kSum) {
      for (int k = 0; k < step.count; ++k) {
        result.value += weights(step)[k] * slots[from[k]].value;
        result.slope += weights(step)[k] * slots[from[k]].slope;
      }
    } else if (step.op == Op::kMultiply) {
      result = slots[from[0]];
      for (int k = 1; k < step.count; ++k) {
        const Dual factor = slots[from[k]];
        result = {result.value * factor.value, result.slope * factor.value + result.value * factor.slope};
      }
    } else if (step.op == Op::kDivide && slots[from[1]].value != 0) {
      const Dual bottom = slots[from[1]];
      result.value = slots[from[0]].value / bottom.value;
      result.slope = (slots[from[0]].slope - result.value * bottom.slope) / bottom.value;
    } else if (step.op == Op::kFixedPower && step.number == 2) {
      result = {slots[from[0]].value * slots[from[0]].value, 2 * slots[from[0]].value * slots[from[0]].slope};
    } else if (step.op != Op::kConstant) {
      result = apply(
          step, [&](int k) { return slots[from[k]]; }, [&](int k) { return steps_[from[k]].op != Op::kConstant; });
    }
    slots[slot] = result;
  }
}

}  // namespace drmax
