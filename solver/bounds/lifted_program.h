#pragma once

#include "solver/bounds/warm_start.h"
#include "solver/lifting/estimates.h"
#include "solver/lifting/propagation.h"
#include "solver/model/model.h"

namespace drmax {

// The linear program of a lifting in the ranges of a propagation, with the cuts that its solutions ask for.
// Cut::cutter is the column that a cut bounds, or else the number of columns plus that of a term's cutter.
class LiftedProgram {
 public:
  // It maximises `goal`.
  LiftedProgram(Lifting& lifting, Propagation& ranges, const Form& goal, const Plan& options, const Limits& limits);

  // Sets up the program: from that of wider ranges, or else with cuts at the seeds, which are points of the variables.
  void enter(const WarmStart* inherited, const std::vector<Vector>& seeds);
  // Keeps each open column within that many times its size, to get a point for cuts. The bounds then mean nothing.
  // Infinity ends that.
  void confine(double radius);

  [[nodiscard]] LpSolution solve();

  // How wrong a solution is. Each error counts at its price, if it has one, and as a share of its column's range.
  struct Errors {
    double priced = 0;
    double shares = 0;
  };
  struct Findings {
    Errors curable;  // by the cuts that were found
    Errors lasting;
    Vector blame;  // for each column, by how much it is wrong where no cut helps,
    Vector fault;  // and in all
  };

  // Finds the cuts that take more than about `tolerance` off the solution's value, or that it needs to meet the rows.
  [[nodiscard]] Findings find_cuts(const LpSolution& solution, double tolerance);
  // False if there are none.
  bool add_cuts();

  // For each column, the rate at which the bound falls with its error.
  [[nodiscard]] Vector prices(const DualBound& bound) const;
  // The size by which the error of a column is measured.
  [[nodiscard]] double size_of(int column, double value) const;

  // Narrows the ranges to the points at which the goal may be at most `room` below the bound.
  void narrow_by_duals(const DualBound& bound, double room, bool with_curves);

  // From here on, solve() bounds direction * the column where the goal is at least `cutoff`.
  void aim(int column, double direction, double cutoff);
  void set_bounds(int column, Interval range) { lp_.set_bounds(column, range.lo, range.hi); }

  // Call it after solve() and before aim().
  [[nodiscard]] std::shared_ptr<WarmStart> warm_start(Point v) const;

  [[nodiscard]] Lp& lp() { return lp_; }
  [[nodiscard]] double work() const { return lp_.work() + 10 * work_; }
  // In the order of the duals.
  [[nodiscard]] RowList all_rows() const;
  [[nodiscard]] Vector lifted(Point x) const;

 private:
  [[nodiscard]] std::vector<Sign> harmful_signs(Point truth, std::vector<Sign>* blamed) const;
  [[nodiscard]] std::optional<Cut> cut_of(const Query& query);
  [[nodiscard]] std::optional<Cut> switched_cut_of(const Query& query);
  [[nodiscard]] std::optional<Cut> tangent_of(const ConcavePart& part, Point v) const;
  void separate_terms(Point v, Point x, double tolerance, std::span<const Sign> signs, Findings* findings);
  void seed(Point x);
  void load(const Basis& basis);

  Lifting& lifting_;
  Propagation& ranges_;
  Columns columns_;
  std::vector<bool> whole_;
  std::vector<Row> rows_;
  std::vector<int> concave_part_;                                 // of each column, or -1
  std::vector<std::pair<int, std::unique_ptr<Cutter>>> cutters_;  // each with the column of its term
  Form goal_;
  const Limits& limits_;
  Lp lp_;
  std::vector<Cut> cuts_;
  std::vector<Cut> found_;
  std::shared_ptr<const Row> cutoff_row_;  // set while aiming
  double work_ = 0;
};

}  // namespace drmax
