// Finds the rows that only give a name to a value.
//
// A row  c y + g(x) = b  defines a continuous y that g does not depend on. An inequality does so too if y is in no
// other row, and the objective is linear in y: some optimum then has y as far as the row lets it go.
#pragma once

#include "solver/expression/affine_part.h"
#include "solver/presolve/workpiece.h"

namespace drmax {

struct Naming {
  int column = 0;
  int row = 0;
  LinearForm value;            // which may hold other named variables
  double push = 0;             // for an inequality: 1 if the row holds the variable down, and -1 if up
  double weight = 0;           // its largest coefficient in any row
  std::vector<int> variables;  // those of all its values
  // For a second try, and the methods that take no nonlinear row: the variable is the least of several values, or the
  // largest.
  std::vector<LinearForm> other_values = {};
  std::vector<int> other_rows = {};
};

// Each comes after those that its value holds.
[[nodiscard]] std::vector<Naming> find_namings(Workpiece& work, const AffinePart& objective);

// Is the objective a linear function of this variable alone?
[[nodiscard]] inline bool is_objective(const AffinePart& objective, int i) {
  return objective.nonlinear.empty() && objective.linear.size() == 1 && objective.linear[0].column == i;
}

}  // namespace drmax
