#include "solver/expression/evaluator/tape.h"

#include <tuple>

#include "solver/base/indices.h"
#include "solver/expression/operations.h"

namespace drmax {
namespace {

// The places in `nodes`, by height and then by kind.
std::vector<int> schedule(const Dag& dag, std::span<const NodeId> nodes) {
  std::vector<int> heights(nodes.size());
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    for (const Link& link : dag.links(nodes[k]))
      heights[k] = std::max(heights[k], heights[place_in(nodes, link.node)] + 1);
  }
  std::vector<int> order = indices_below(nodes.size());
  std::ranges::sort(order, {}, [&](int k) { return std::tuple(heights[k], dag[nodes[k]].op, dag[nodes[k]].count, k); });
  return order;
}

}  // namespace

std::vector<int> Tape::append(const Dag& dag, Links roots, std::span<const int> variables) {
  const std::vector<NodeId> nodes = dag.below(roots);
  std::vector<int> slot_at(nodes.size());
  for (const int k : schedule(dag, nodes)) {
    const Dag::Node& node = dag[nodes[k]];
    slot_at[k] = size();
    if (steps_.empty() || steps_.back().op != node.op) runs_.push_back({size(), size()});
    ++runs_.back().last;
    steps_.push_back(
        {node.op, node.op == Op::kVariable ? place_in(variables, node.variable) : edges(), node.count, node.number});
    has_dead_edges_ = has_dead_edges_ || selects(node.op) || jumps(node.op);
    for (const Link& link : dag.links(nodes[k])) {
      operands_.push_back(slot_at[place_in(nodes, link.node)]);
      weights_.push_back(link.weight);
    }
  }
  std::vector<int> slots;
  slots.reserve(roots.size());
  for (const Link& root : roots) slots.push_back(slot_at[place_in(nodes, root.node)]);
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

void Tape::add(Run run, double* values) const {
  for (int slot = run.first; slot < run.last; ++slot) {
    const Step step = steps_[slot];
    double value = 0;
    for (int k = 0; k < step.count; ++k) value += weights(step)[k] * values[operands(step)[k]];
    values[slot] = value + step.number;
  }
}

// A partial is the product of the factors before it and of those after it, so nothing is divided by zero.
void Tape::multiply(Run run, double* values, double* partials) const {
  for (int slot = run.first; slot < run.last; ++slot) {
    const Step step = steps_[slot];
    const int* from = operands(step);
    double* partial = partials + step.first;
    double before = 1;
    for (int k = 0; k < step.count; before *= values[from[k++]]) partial[k] = before;
    double after = 1;
    for (int k = step.count - 1; k >= 0; after *= values[from[k--]]) partial[k] *= after;
    values[slot] = before;
  }
}

void Tape::select(Run run, double* values, double* partials) const {
  for (int slot = run.first; slot < run.last; ++slot) {
    const Step step = steps_[slot];
    const int chosen = selected(step, [&](int k) { return values[operands(step)[k]]; });
    for (int k = 0; k < step.count; ++k)
      partials[step.first + k] = chosen < 0 ? kNaN : static_cast<double>(k == chosen);
    values[slot] = chosen < 0 ? kNaN : values[operands(step)[chosen]];
  }
}

void Tape::call(Run run, double* values, double* partials) const {
  for (int slot = run.first; slot < run.last; ++slot) {
    const Step& step = steps_[slot];
    if (is_elementary(step.op)) {
      const Dual result = elementary(step.op, step.number, values[operands(step)[0]]);
      values[slot] = result.value;
      partials[step.first] = result.slope;
    } else {
      const Local result = local(step, values[operands(step)[0]], values[operands(step)[step.count - 1]]);
      values[slot] = result.value;
      for (int k = 0; k < step.count; ++k) partials[step.first + k] = result.partials[k];
    }
  }
}

void Tape::forward(Point x, double* values, double* partials) const {
  for (const Run run : runs_) {
    const Op op = steps_[run.first].op;
    if (op == Op::kVariable) {
      for (int slot = run.first; slot < run.last; ++slot) values[slot] = x[steps_[slot].first];
    } else if (op == Op::kSum || op == Op::kConstant) {
      add(run, values);
    } else if (op == Op::kMultiply) {
      multiply(run, values, partials);
    } else if (selects(op)) {
      select(run, values, partials);
    } else {
      call(run, values, partials);
    }
  }
}

void Tape::backward(const double* partials, double* adjoints) const {
  for (auto next = runs_.rbegin(); next != runs_.rend(); ++next) {
    const Run run = *next;
    const Op op = steps_[run.first].op;
    const double* factors = op == Op::kSum ? weights_.data() : partials;
    const int* from = operands_.data();
    for (int slot = run.last - 1; slot >= run.first; --slot) {
      const int first = steps_[slot].first;
      const int last = first + steps_[slot].count;
      const double adjoint = adjoints[slot];
      for (int edge = first; edge < last; ++edge) adjoints[from[edge]] += adjoint * factors[edge];
    }
  }
}

// Skipping every zero adjoint would not do: it would give (sqrt x + sqrt y)^2 the slope 0 at the origin.
void Tape::backward_where_live(const double* partials, double* adjoints) const {
  thread_local std::vector<char> flags;
  flags.assign(size(), 0);
  char* live = flags.data();
  for (int slot = size() - 1; slot >= 0; --slot) {
    const Step& step = steps_[slot];
    const double adjoint = adjoints[slot];
    if (live[slot] == 0 && adjoint == 0) continue;
    const bool zero_is_dead = selects(step.op) || jumps(step.op);
    for (int edge = step.first; edge < step.first + step.count; ++edge) {
      if (zero_is_dead && partials[edge] == 0) continue;
      adjoints[operands_[edge]] += adjoint * (step.op == Op::kSum ? weights_[edge] : partials[edge]);
      live[operands_[edge]] = 1;
    }
  }
}

// Is the slot a constant, or a choice that has fallen on one? Then sqrt(max(x, 0)) has the slope 0 for x < 0.
bool Tape::is_constant(int slot, const Dual* slots) const {
  const Step& step = steps_[slot];
  const int chosen = selects(step.op) ? selected(step, [&](int k) { return slots[operands(step)[k]].value; }) : -1;
  return steps_[chosen < 0 ? slot : operands(step)[chosen]].op == Op::kConstant;
}

void Tape::trace(int first, int last, double x, Dual* slots) const {
  for (int slot = first; slot < last; ++slot) {
    const Step& step = steps_[slot];
    if (step.op == Op::kVariable) {
      slots[slot] = {x, 1};
      continue;
    }
    const int* from = operands(step);
    Dual result;
    if (step.op == Op::kSum || step.op == Op::kConstant) {
      for (int k = 0; k < step.count; ++k) {
        result.value += weights(step)[k] * slots[from[k]].value;
        result.slope += weights(step)[k] * slots[from[k]].slope;
      }
      result.value += step.number;
    } else if (step.op == Op::kMultiply) {
      result = slots[from[0]];
      for (int k = 1; k < step.count; ++k) {
        const Dual factor = slots[from[k]];
        result = {result.value * factor.value, result.slope * factor.value + result.value * factor.slope};
      }
    } else {
      result = apply(
          step, [&](int k) { return slots[from[k]]; }, [&](int k) { return !is_constant(from[k], slots); });
    }
    slots[slot] = result;
  }
}

}  // namespace drmax
