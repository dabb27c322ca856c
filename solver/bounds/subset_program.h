#pragma once

#include <deque>

#include "solver/bounds/warm_start.h"
#include "solver/lp/bundle_lp.h"
#include "solver/model/model.h"
#include "solver/subsets/planes.h"

namespace drmax {

// The linear program of a selection, over the variables that are free in a box. Its cuts, solutions and bases are in
// the columns of the Layout.
class SubsetProgram {
 public:
  SubsetProgram(const Model& model, const Layout& layout, const Plan& options, const Limits& limits);

  // Starts from the cuts and the basis of a larger box, if there are any.
  void enter(const Box& box, const WarmStart* inherited);
  void add(std::vector<Cut> cuts);
  // About the bound with a fractional variable in another range.
  [[nodiscard]] double trial(int i, double lower, double upper, double enough);

  // Its duals are those of the model's rows, and then that of the quota. It may have no point if its bound is below
  // `enough`.
  [[nodiscard]] LpSolution solve(double enough);

  // Without the cuts that are slack.
  [[nodiscard]] std::shared_ptr<WarmStart> warm_start() const;

  [[nodiscard]] const std::vector<Cut>& cuts() const { return cuts_; }
  [[nodiscard]] double work() const { return lp_.work() + own_lp_.work(); }

 private:
  // The same in the loaded columns.
  [[nodiscard]] const Row* translated(const Row& row);

  const Model& model_;
  const Layout& layout_;
  Columns all_;
  std::vector<Row> rows_;
  double constant_ = 0;
  Sum fixed_value_;
  std::vector<int> loaded_;
  std::vector<int> places_;  // of each column among those, or -1
  std::vector<int> loaded_rows_;
  std::vector<Cut> cuts_;
  std::deque<Row> own_rows_;
  std::size_t used_rows_ = 0;
  Lp lp_;
  BundleLp own_lp_;
  bool is_exacting_;
  bool uses_clp_ = false;
};

}  // namespace drmax
