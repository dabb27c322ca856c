#pragma once

#include <unordered_map>

#include "solver/presolve/reductions.h"

namespace drmax {

// The user's problem as the search gets it, and the way back. The same input always gives the same problem.
class Presolved {
 public:
  // Leaves the problem as it is. It must outlive this.
  explicit Presolved(const Problem& given) : given_(given) {}
  // Makes the reductions, if the problem has formulas. Throws Halt at a limit.
  Presolved(const Problem& given, const Plan& options, const Limits& limits);

  [[nodiscard]] const Problem& given() const { return given_; }
  [[nodiscard]] const Problem& problem() const { return reduced_ ? *reduced_ : given_; }

  // Is it more than a plainer way to write the same linear rows?
  [[nodiscard]] bool is_another_problem() const { return is_another_; }
  [[nodiscard]] bool is_general() const { return is_general_; }
  // So many variables are new. They come last, and so do the rows that define them.
  [[nodiscard]] int new_variables() const { return static_cast<int>(sums_.size()); }
  [[nodiscard]] const std::optional<ObjectiveVariable>& objective_variable() const { return named_.objective; }
  [[nodiscard]] const std::vector<Definition>& definitions() const { return named_.definitions; }
  // A line for the log, or nothing.
  [[nodiscard]] std::string summary() const;

  // From the user's variables and back. A replaced variable is put on the bound that its value passes.
  [[nodiscard]] Vector reduced_point(Point x) const;
  [[nodiscard]] Vector users_point(Point z) const;
  [[nodiscard]] Box users_box(Point lower, Point upper) const;
  // Of the objective, or of a bound on it.
  [[nodiscard]] double users_value(double value) const;
  // What the objective, or its negative in a minimum, cannot pass while a row holds it to its variable's bound.
  [[nodiscard]] double ceiling() const;

 private:
  [[nodiscard]] double value_by_calls(NodeId node, Point z) const;

  const Problem& given_;
  std::optional<Problem> reduced_;
  bool is_another_ = false;
  bool is_general_ = false;
  NamedVariables named_;
  std::vector<LinearForm> sums_;
  mutable std::unordered_map<NodeId, std::pair<std::vector<int>, Objective>> calls_;  // each with its variables
};

}  // namespace drmax
