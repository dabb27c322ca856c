#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/base/box.h"
#include "solver/model/auditor.h"
#include "solver/model/curved_row.h"
#include "solver/model/ordered_sets.h"
#include "solver/options/plan.h"
#include "solver/terms/term.h"

namespace drmax {

// How the solver's terms relate to the user's: it maximises sign * objective over z, where x[i] = direction[i] * z[i].
struct Frame {
  double sign = 1;
  Vector direction;
  std::vector<std::string> names;
  std::vector<int> rows;                  // the user's number of each row; those without sides are left out
  std::string subject = "the objective";  // what messages call the function
};

struct Lifting;
struct Selection;

// The problem as the search sees it: maximise `function` over the box and the rows.
struct Model {
  Frame frame;
  Box declared;  // the user's bounds, made whole for integer variables
  Box box;       // holds an optimum; finite but for linear variables
  Vector start;
  std::vector<bool> integer;
  std::vector<Row> rows;
  Vector tolerance;  // by how much a point may violate each row
  int defined = 0;   // so many variables, the last, are defined by the last rows, in which they have the coefficient -1

  std::vector<OrderedSet> sets;
  std::vector<CurvedRow> curved;
  std::vector<CurvedRow> left_out;  // outside the class: the search ignores them, and only its result has to meet them

  std::shared_ptr<const Function> function;
  std::shared_ptr<const Function> original;  // the user's own objective, in the same frame
  Decomposition parts;                       // the same function; each term is concave or DR-submodular
  double error = 0;                          // the most by which it differs from the user's objective
  std::vector<bool> linear;          // the variables that are in no term, or need no bounds for those of the rows
  std::vector<bool> written_linear;  // those that are linear in `original` too, which may be undefined in the others
  std::vector<bool> multilinear;
  bool submodular = false;
  bool concave = false;
  bool general = false;  // its formulas need have no class: it has a lifting, or else one quadratic term
  std::shared_ptr<const Lifting> lifting;
  std::shared_ptr<const Selection> selection;  // if set, it has the terms
  bool compiled = false;                       // threads can evaluate it side by side
  bool values_only = false;                    // its black boxes have no slopes
  Assumption assumption = Assumption::kUnchecked;
  int mirrored = -1;                 // if not negative: some optimum has this variable in the lower half of its range
  double ceiling = kInfinity;        // a bound on the function that came up on the way
  const Formula* formula = nullptr;  // the user's, if the function is compiled from it
  Auditor* auditor = nullptr;

  [[nodiscard]] int size() const { return box.size(); }
  [[nodiscard]] bool meets_rows(Point x) const {
    return meets_linear_rows(x) && meets_sets(sets, x) &&
           std::ranges::all_of(curved, [&](const CurvedRow& row) { return row.violation(x) <= row.tolerance; });
  }
  [[nodiscard]] bool meets_linear_rows(Point x) const {
    for (int k = 0; k < rows.size(); ++k) {
      if (violation(rows[k], x) > tolerance[k]) return false;
    }
    return true;
  }
  // Shows the auditor what a step of the preparation has left.
  void audit(std::string_view step, Auditor::Promise promise = {}) const {
    if (auditor != nullptr) auditor->reduced(step, *this, promise);
  }
  [[nodiscard]] bool meets_rows_exactly(Point x) const {
    return meets_sets(sets, x) && std::ranges::none_of(rows, [&](const Row& row) { return violation(row, x) > 0; }) &&
           std::ranges::none_of(curved, [&](const CurvedRow& row) { return row.violation(x) > 0; });
  }
  // Gives the defined variables the values that the user's functions see. False if one is out of bounds.
  [[nodiscard]] bool follows_definitions(Vector& x) const {
    for (int back = 1; back <= defined; ++back) {
      const Row& row = rows[rows.size() - back];
      const auto [i, coefficient] = row.entries.back();
      x[i] = 0;
      x[i] = (std::midpoint(row.lower, row.upper) - activity(row, x).value()) / coefficient;
      if (declared.clamp(i, x[i]) != x[i]) return false;
    }
    return true;
  }
  // But for its integers.
  [[nodiscard]] bool is_convex() const { return concave && std::ranges::all_of(curved, &CurvedRow::is_convex); }
  [[nodiscard]] Box in_users_terms(Box part) const {
    part.reflect(frame.direction);
    return part;
  }
  [[nodiscard]] bool has_integers() const { return std::find(integer.begin(), integer.end(), true) != integer.end(); }
  // Are the integer variables as good as whole?
  [[nodiscard]] bool is_whole(Point x) const {
    for (int i = 0; i < size(); ++i) {
      if (integer[i] && std::abs(x[i] - std::round(x[i])) > 1e-7) return false;
    }
    return true;
  }
  // The box of one kind of variable, with the other kind fixed at 0.
  [[nodiscard]] Box linear_box() const { return box_of(/*is_linear=*/true); }
  [[nodiscard]] Box nonlinear_box() const { return box_of(/*is_linear=*/false); }
  [[nodiscard]] Box with_integers_fixed(Point x) const {
    Box part = box;
    for (int i = 0; i < size(); ++i) {
      if (integer[i]) part.lower[i] = part.upper[i] = x[i];
    }
    return part;
  }

 private:
  [[nodiscard]] Box box_of(bool is_linear) const {
    Box part = box;
    for (int i = 0; i < size(); ++i) {
      if (linear[i] != is_linear) part.lower[i] = part.upper[i] = 0;
    }
    return part;
  }
};

}  // namespace drmax
