// An objective that is one quadratic, as a matrix on the free variables of a node.
#pragma once

#include "solver/base/matrix.h"
#include "solver/bounds/node.h"
#include "solver/model/model.h"

namespace drmax {

// The coordinates z of a node: z_0 = 1, which carries the linear part, and one for each listed variable.
struct Coordinates {
  // Lists the variables that are not fixed, and not left out.
  Coordinates(const Model& model, const Node& node, const std::vector<bool>& left_out);

  [[nodiscard]] int size() const { return static_cast<int>(variables.size()); }

  std::vector<int> variables;    // of each coordinate; the model's size stands for z_0
  std::vector<bool> two_valued;  // it can only be at the ends of its range
  std::vector<int> place;        // of each variable; 0 if it is not listed
};

// The objective's term plus cost . x, where x_i = origin_i + step_i z_(place of i). The step of a variable that is not
// listed must be 0. Returns C, and adds to `constant` the rest of constant + z'Cz, and the magnitudes of both.
[[nodiscard]] Matrix quadratic_matrix(const Model& model, const Coordinates& coordinates, Point origin, Point step,
                                      Point cost, Sum& constant);

}  // namespace drmax
