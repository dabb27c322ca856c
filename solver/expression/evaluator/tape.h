// Expressions as a flat list of steps, each of which fills the slot of its own number. Steps of one kind that do not
// wait for each other stand together, and run as one tight loop.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "solver/expression/algebra/dag.h"
#include "solver/expression/algebra/elementary.h"

namespace drmax {

// Buffers only grow, so that a call allocates nothing once a thread has seen its largest function.
template <class T>
void grow(std::vector<T>& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
}

class Tape {
 public:
  struct Step {
    Op op = Op::kConstant;
    int first = 0;  // in operands() and weights(); for a variable, its position in the point
    int count = 0;
    double number = 0;
  };

  // Appends the steps of the roots, sharing none with earlier calls, and returns the slot of each root.
  // `variables` lists, ascending, those that a point has. There must be no table and no opaque node.
  std::vector<int> append(const Dag& dag, Links roots, std::span<const int> variables);

  [[nodiscard]] int size() const { return static_cast<int>(steps_.size()); }
  [[nodiscard]] int edges() const { return static_cast<int>(operands_.size()); }
  const Step& operator[](int slot) const { return steps_[slot]; }
  [[nodiscard]] const int* operands(const Step& step) const { return operands_.data() + step.first; }
  [[nodiscard]] const double* weights(const Step& step) const { return weights_.data() + step.first; }

  // Fills `values`, one for each slot, and `partials`, one for each edge that is not a sum's.
  void forward(Point x, double* values, double* partials) const;

  // Turns the weights of a sum of slots into its derivatives by each slot.
  void backward(const double* partials, double* adjoints) const;

  // The same, for when backward() gives NaN: there, a branch that is not taken may be undefined, and adds nothing.
  void backward_where_live(const double* partials, double* adjoints) const;
  [[nodiscard]] bool has_dead_edges() const { return has_dead_edges_; }

  // Fills the slots from `first` up to `last`, all of which depend on the same single variable, with values and slopes.
  void trace(int first, int last, double x, Dual* slots) const;

  // A step that is neither a leaf, a sum nor a product, along one variable. `operand(k)` gives a value and a slope,
  // and `moves(k)` says whether that operand depends on the variable: if not, even an infinite partial adds nothing.
  template <class Operand, class Moves>
  [[nodiscard]] static Dual apply(const Step& step, Operand operand, Moves moves) {
    const auto value_of = [&](int k) { return operand(k).value; };
    if (selects(step.op)) {
      const int k = selected(step, value_of);
      return k < 0 ? Dual{kNaN, kNaN} : operand(k);
    }
    const auto [value, partials] = local(step, value_of(0), value_of(step.count - 1));
    double slope = 0;
    for (int k = 0; k < step.count && !jumps(step.op); ++k) slope += moves(k) ? partials[k] * operand(k).slope : 0;
    return {value, slope};
  }

 private:
  struct Run {
    int first;
    int last;
  };

  struct Local {
    double value;
    std::array<double, 2> partials;
  };

  static bool selects(Op op) { return op == Op::kMin || op == Op::kMax || op == Op::kIf; }

  // A step of one or two operands that selects neither.
  static Local local(const Step& step, double a, double b);

  // The operand whose value a step takes, or -1 if that is undefined.
  template <class Value>
  static int selected(const Step& step, Value value) {
    if (step.op == Op::kIf) return std::isnan(value(0)) ? -1 : value(0) != 0 ? 1 : 2;
    int best = 0;
    for (int k = 0; k < step.count; ++k) {
      if (std::isnan(value(k))) return -1;
      if (step.op == Op::kMin ? value(k) < value(best) : value(k) > value(best)) best = k;
    }
    return best;
  }

  [[nodiscard]] bool is_constant(int slot, const Dual* slots) const;
  void add(Run run, double* values) const;
  void multiply(Run run, double* values, double* partials) const;
  void select(Run run, double* values, double* partials) const;
  void call(Run run, double* values, double* partials) const;

  std::vector<Step> steps_;
  std::vector<Run> runs_;
  std::vector<int> operands_;
  Vector weights_;
  bool has_dead_edges_ = false;
};

}  // namespace drmax
