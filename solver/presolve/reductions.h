// The reductions, in the order in which they are made. docs/method.md gives their reasons.
#pragma once

#include "solver/presolve/workpiece.h"

namespace drmax {

// A variable that was replaced by an expression in those that stay.
struct Definition {
  int column = 0;
  int row = 0;  // that gave it, and now holds what its bounds ask
  NodeId value = 0;
};

// The objective is  offset + slope * t  for a replaced t. Its bounds then are bounds on the objective's value, and need
// no row: the best point meets the floor if any does, and the cap only ends the gain.
struct ObjectiveVariable {
  int column = 0;
  double offset = 0;
  double slope = 0;
  double floor = 0;      // the bound of t that the objective pushes it away from
  double cap = 0;        // the other
  bool is_held = false;  // an equality named t, so a row still keeps the value within the cap
};

struct NamedVariables {
  std::vector<Definition> definitions;
  std::optional<ObjectiveVariable> objective;
};

// Puts the values of the fixed variables into the nonlinear rows.
void put_in_fixed_variables(Workpiece& work);

// Replaces the variables that name the value of a nonlinear expression, and slacks.
[[nodiscard]] NamedVariables replace_named_variables(Workpiece& work);

// Gives a variable the bound that a root or a logarithm of it in a row implies, as in sqrt(x - 1).
void bound_by_domains(Workpiece& work);

// Drops each side of a nonlinear row that holds throughout the box. What is dropped still has to have a value.
void drop_redundant_sides(Workpiece& work, std::span<const Definition> definitions);

// Gives a variable, and a row that defines it, to each sum that must not be negative and is so in a part of the box, as
// in log(1 - x - y). The function then has a value throughout its box. Returns those sums.
[[nodiscard]] std::vector<LinearForm> add_domain_variables(Workpiece& work);

}  // namespace drmax
