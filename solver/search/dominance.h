#pragma once

#include <map>
#include <vector>

#include "solver/bounds/node.h"
#include "solver/model/model.h"

namespace drmax {

// With at most one row, two variables can be traded against each other at no change to it. They are rivals if the
// function is convex along that trade: then, while both are strictly between their bounds, one direction loses nothing
// until one of them arrives at a bound. So the optimum with the fewest such variables has no two rivals among them,
// and the search may keep to such points. In a multilinear function all variables are rivals.
class Dominance {
 public:
  Dominance(const Model& model, const Plan& options);

  // Is any variable known to be a rival of another, or to be at a bound?
  [[nodiscard]] bool applies() const;
  // The variables that this optimum has at a bound in any case: for Node::at_ends.
  [[nodiscard]] std::vector<bool> always_at_ends() const;

  // Fixes each variable that must be at an end, and has only one left. False if one has none.
  [[nodiscard]] bool round(Node& node) const;

  // The rivals of variable i that may still be between their bounds in the node.
  [[nodiscard]] std::vector<int> free_rivals(const Node& node, int i) const;

  // Keeps of the node what may hold that optimum if a variable with these rivals is strictly between its bounds.
  // False if nothing does.
  [[nodiscard]] bool send_to_ends(Node& node, const std::vector<int>& rivals) const;

 private:
  void read_curvatures();
  void find_fillers(double sign, double side);
  [[nodiscard]] bool are_rivals(int i, int j) const;
  [[nodiscard]] bool row_counts_whole_variables() const;

  const Model& model_;
  Vector row_;
  std::vector<bool> fills_row_;  // one of its ends is 0, and the other leaves the other variables no room in the row
  Vector square_;                // half the second derivative of each variable that takes part, and NaN for the others
  std::map<std::pair<int, int>, double> cross_;  // the mixed derivatives that are constant; the others are negative
};

}  // namespace drmax
