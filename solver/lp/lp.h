#pragma once

#include <memory>

#include "solver/base/limits.h"
#include "solver/lp/dual_bound.h"
#include "solver/lp/scaling.h"

class ClpSimplex;

namespace drmax {

// Clp's status of each column, then of each row.
using Basis = std::vector<unsigned char>;
inline constexpr unsigned char kBasic = 1;
inline constexpr unsigned char kAtUpper = 2;
inline constexpr unsigned char kAtLower = 3;

struct LpSolution {
  DualBound bound;  // always true: minus infinity only with a checked ray, and infinite if all failed
  Vector v;         // the simplex method's optimum, inside the box; empty if it found none

  [[nodiscard]] bool infeasible() const { return bound.value == -kInfinity; }
};

// A linear program in one reused Clp model. Nothing that Clp says is trusted: see dual_bound().
class Lp {
 public:
  explicit Lp(const Limits& limits);
  Lp(const Lp&) = delete;
  Lp& operator=(const Lp&) = delete;
  ~Lp();

  // Starts a new program. The rows must outlive it. A basis of the wrong length is ignored.
  void load(const Columns& columns, const RowList& rows, const Basis& basis = {});
  void add(const RowList& rows);
  void set_cost(Vector cost);
  void set_bounds(int j, double lower, double upper);

  // From now on solve() gives up, with whatever bound it has, once work() has grown by this much.
  void allow(double work) { last_work_ = work_ + work; }
  [[nodiscard]] bool is_spent() const { return work_ >= last_work_; }

  // Throws Halt at a limit.
  [[nodiscard]] LpSolution solve();

  [[nodiscard]] const Columns& columns() const { return columns_; }
  [[nodiscard]] Basis basis() const;
  [[nodiscard]] bool is_slack(int row) const;
  // Is the coefficient of the row's last column too small, beside the others, for the simplex method to see?
  [[nodiscard]] bool is_steep(const Row& row) const;
  // A measure of the time spent so far that is the same in every run.
  [[nodiscard]] double work() const { return work_; }

 private:
  class Meter;

  [[nodiscard]] double work_of_a_pivot() const;
  void iterate(bool primal);
  [[nodiscard]] LpSolution read_solution() const;
  [[nodiscard]] bool is_ray(const double* multipliers, double sign) const;
  [[nodiscard]] bool ray_holds() const;
  [[nodiscard]] bool least_violation_is_positive() const;
  [[nodiscard]] bool is_accurate(const LpSolution& solution) const;

  const Limits& limits_;
  std::unique_ptr<ClpSimplex> clp_;
  Columns columns_;
  RowList rows_;
  Scaling scaling_;
  Vector row_size_;
  double cost_size_ = 1;
  bool cost_changed_ = false;
  double work_ = 0;
  double last_work_ = kInfinity;
};

}  // namespace drmax
