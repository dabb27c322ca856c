#pragma once

#include "solver/base/backoff.h"
#include "solver/base/limits.h"
#include "solver/local/tabu_search.h"
#include "solver/lp/lp.h"
#include "solver/model/incumbent.h"

namespace drmax {

// Looks for good points, by the cheapest means that suits the model, and no more often than it pays.
class LocalSearch {
 public:
  LocalSearch(const Model& model, const Plan& options, const Limits& limits);

  // Climbs from the model's start, or from the first whole point.
  void begin(Incumbent& incumbent);

  // Climbs from `start`, which need not be feasible. See ipopt_ascent() for `stays_near`.
  void climb(Point start, Incumbent& incumbent, bool stays_near = false);

  // Climbs from an incumbent that is no local optimum yet, and from `promising` if the ration allows. That is
  // larger if it `is_close` to a better point. Tabu search gets a share of the `work` that led to it.
  void consider(Point promising, bool is_close, double work, Incumbent& incumbent);

  // Gives the incumbent its last digits and its duals.
  void polish(Incumbent& incumbent);

 private:
  void walk(Point start, Incumbent& incumbent);
  // Ignores integrality, but for what it offers. Returns where it ended, or nothing.
  Vector ascend(const Box& whole, Point start, Incumbent& incumbent, bool stays_near = false);
  Vector ascend_within_curves(Box box, Point start, Incumbent& incumbent, bool stays_near);
  void settle_linear_variables(const Box& box, Vector& x);

  const Model& model_;
  std::shared_ptr<const Function> function_;
  const Limits& limits_;
  double precision_;
  bool enabled_;
  bool use_ipopt_;
  bool cheap_;
  Backoff ration_;
  Backoff rescue_;        // of a projected ascent that stalls, by Ipopt
  Backoff whole_ration_;  // of ascents from whole points that miss a nonlinear row
  Backoff close_ration_;
  Lp lp_;
  std::optional<TabuSearch> tabu_;  // if it suits the model, it takes the place of the other climbs
  double allowance_ = 0;            // for its work
  double polished_value_ = -kInfinity;
};

}  // namespace drmax
