// Nonlinear rows.
#pragma once

#include "solver/model/body.h"
#include "solver/model/rows.h"
#include "solver/terms/term.h"

namespace drmax {

// One side of a nonlinear row, in the model's frame:  linear.entries . z + sign * body >= linear.lower.
struct CurvedRow {
  int number = 0;   // of the row in the problem
  double sign = 1;  // -1 for its upper side
  Row linear;
  std::shared_ptr<const Body> body;
  Vector direction;  // the frame's, for the body's variables
  double tolerance = 0;
  bool from_bounds = false;  // it stands for a bound of a variable that presolve has replaced

  // What the bounds use: each point that meets the row has  relaxed.entries . z + the terms >= relaxed.lower.
  Row relaxed = {};
  std::vector<Term> terms = {};
  std::string witness = {};  // or why it has no such terms

  [[nodiscard]] const std::vector<int>& support() const { return body->support(); }
  [[nodiscard]] Vector in_users_terms(Point own) const;
  // The part of a model's box that the body's variables span, in the user's terms.
  [[nodiscard]] Box box_of_body(const Box& box) const;
  // sign * body, at a point of its own variables. An empty gradient is not filled.
  double evaluate(Point own, std::span<double> gradient) const;
  // The row's left side less its right. NaN where the body has no value.
  [[nodiscard]] Sum surplus(Point z) const;
  // By how much z violates the row, beyond rounding. Infinite where the body has no value.
  [[nodiscard]] double violation(Point z) const;
  // The same, whatever the limits say. For the point that is returned.
  [[nodiscard]] double final_violation(Point z) const;
  [[nodiscard]] bool is_convex() const { return std::ranges::all_of(terms, &Term::concave); }
};

}  // namespace drmax
