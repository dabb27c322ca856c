// A problem with formulas, while the reductions work on it. Its variables and rows keep their numbers: a variable that
// is taken out is fixed at 0, a row that is taken out has no sides, and new ones come last.
#pragma once

#include "solver/base/box.h"
#include "solver/base/limits.h"
#include "solver/expression/linear_form.h"
#include "solver/options/plan.h"

namespace drmax {

class Workpiece {
 public:
  // Rows whose formulas are affine become linear rows. Throws InputError for a coefficient that is not finite.
  Workpiece(const Problem& problem, const Plan& options, const Limits& limits);

  [[nodiscard]] const Graph& graph() const { return formula_->graph; }
  [[nodiscard]] const Formula& formula() const { return *formula_; }
  // The first call makes a copy, and so ends the life of references to the two above.
  [[nodiscard]] Formula& own_formula();

  [[nodiscard]] Sense sense() const { return given_.sense; }
  [[nodiscard]] bool is_curved(int k) const { return !atoms[k].empty(); }
  [[nodiscard]] bool has_curved_rows() const;
  [[nodiscard]] bool is_whole(int i) const { return variables[i].integer && options.relax == 0; }

  // What stands between the row's sides.
  [[nodiscard]] LinearForm body(int k) const { return {0, rows[k].entries, atoms[k]}; }
  // Its constant goes to the sides, and atoms that cancel down to an affine function become entries.
  void set_body(int k, LinearForm body);

  // The bounds, and what the linear rows add to them. Computed at the first call.
  [[nodiscard]] const Box& box();
  // After rows have changed: what only their old form gave becomes a bound, or a row could be dropped for the bound
  // that it gave itself.
  void renew_box();

  // The problem as it is now, with the slopes of the variables in which its objective is linear.
  [[nodiscard]] Problem finished() &&;

  const Plan& options;
  const Limits& limits;
  std::vector<Variable> variables;
  std::vector<Row> rows;
  std::vector<std::vector<Entry>> atoms;  // of each row, as in LinearForm

 private:
  const Problem& given_;
  std::shared_ptr<const Formula> formula_;
  std::shared_ptr<Formula> own_;
  std::optional<Box> box_;
};

}  // namespace drmax
