#pragma once

#include <memory>
#include <vector>

#include "solver/base/box.h"
#include "solver/lifting/restriction.h"

namespace drmax {

// The bound of a node in which the objective has no value. It is above that of an infeasible one.
inline constexpr double kUndefined = std::numeric_limits<double>::lowest();

struct WarmStart;
struct Core;
struct LowRankStart;

// A part of the box that is still to be searched: the unit in which threads, saved states and clusters deal.
struct Node {
  Box box;
  double bound = kInfinity;
  int depth = 0;
  std::vector<bool> at_ends;  // if not empty: the variables that may only take their declared bounds; see Dominance
  std::vector<Restriction> restrictions;

  // Hints from the parent, which may be lost at no risk.
  int leader = -1;  // the bounder that gave the best bound
  std::shared_ptr<const WarmStart> warm;
  std::shared_ptr<const Core> core;
  std::shared_ptr<const LowRankStart> low_rank;
  std::shared_ptr<const Vector> duals;    // of the rows, in the latest program
  std::shared_ptr<const Vector> gains;    // of a step in each variable, from this lowest corner or a lower one
  std::shared_ptr<const Vector> relaxed;  // where Newton's method ended
};

}  // namespace drmax
