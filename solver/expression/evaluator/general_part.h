#pragma once

#include <span>
#include <vector>

#include "solver/base/function.h"
#include "solver/expression/evaluator/kernels.h"
#include "solver/expression/evaluator/tape.h"

namespace drmax {

// A sum of any expressions. Gradients are by reverse mode. Probes run kLanes at a time, in forward mode, through
// only those steps that depend on one of their variables.
class GeneralPart {
 public:
  // What an evaluation leaves behind.
  struct State {
    Vector values;
    Vector partials;
    Vector adjoints;
    std::vector<Lanes> lanes;  // empty until the first probe; between probes, `values` in every lane
  };

  GeneralPart(const Dag& dag, Links summands, std::span<const int> variables, const Kernels& kernels);

  [[nodiscard]] bool empty() const { return tape_.size() == 0; }

  // Returns the value and adds to `gradient`.
  double evaluate(Point x, State& state, std::span<double> gradient) const;

  // Adds to each probe's slope, and to its value the change from the point of `state`.
  void probe(State& state, std::span<Probe> probes) const;

 private:
  class Sweep;

  const Kernels& kernels_;
  Tape tape_;
  Vector weights_;  // of each slot in the sum
  std::vector<int> summand_slots_;
  std::vector<int> variable_slots_;  // -1 for a variable that is not used
  std::vector<int> user_starts_;     // where, in `users_`, the steps that read each slot begin
  std::vector<int> users_;
};

}  // namespace drmax
