#pragma once

#include <span>
#include <vector>

#include "solver/base/function.h"
#include "solver/expression/evaluator/curves.h"
#include "solver/expression/evaluator/kernels.h"

namespace drmax {

// A sum of curves, which are functions of one variable, and of products and tables of curves of different variables.
// It is affine in the curves of any one variable. So after one evaluation, a probe costs only that variable's curves.
class SeparablePart {
 public:
  // What an evaluation leaves behind.
  struct State {
    std::vector<Dual> slots;
    Vector curves;
    Vector slopes;
    Vector partials;  // by each curve
    Vector scratch;
  };

  [[nodiscard]] static bool accepts(const Dag& dag, NodeId id) { return dag[id].univariate() || dag.separable(id); }

  SeparablePart(const Dag& dag, Links summands, std::span<const int> variables, const Kernels& kernels);

  // Returns the value and fills `gradient`.
  double evaluate(Point x, State& state, std::span<double> gradient) const;

  // Sets each probe's slope, and its value to the change from the point of `state`.
  void probe(State& state, std::span<Probe> probes) const;

 private:
  struct Pair {
    int first;
    int second;
    double weight;
  };
  struct Block {  // a product or a table, of the curves listed in `factors_`
    int first;
    int count;
    double weight;
  };

  void store_pairs_densely();
  double add_pairs(State& state) const;
  double add_products(State& state) const;
  double add_tables(State& state) const;

  const Kernels& kernels_;
  Curves curves_;
  Vector linear_;            // the weight of each curve
  std::vector<int> summed_;  // the curves whose weight is not 0
  std::vector<Pair> pairs_;
  std::vector<int> paired_;  // the curves of the rows of `matrix_`
  Vector matrix_;            // the pairs, if they are dense
  std::vector<Block> products_;
  std::vector<Block> tables_;
  std::vector<Vector> table_values_;
  std::vector<int> factors_;
  std::size_t scratch_size_ = 0;
};

}  // namespace drmax
