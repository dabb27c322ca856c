#pragma once

#include "solver/base/limits.h"
#include "solver/model/model.h"
#include "solver/search/node_pool.h"

namespace drmax {

// Shows the search to the user's hooks, and keeps its trace.
class Monitor {
 public:
  Monitor(const Model& model, const NodePool& pool, const Hooks& hooks, const Limits& limits)
      : model_(model), pool_(pool), hooks_(hooks), limits_(limits) {}

  // Cheap unless there is news or a report is due. `in_hand` is the bound of a node that is out of the tree.
  // Throws Halt if the user asks to stop.
  void observe(double in_hand);

  void show(const Box& node) const;

  // The trace, ended by the result. Its points may have proved infeasible.
  [[nodiscard]] std::vector<Progress> finish(const Result& result, bool keeps_points);

 private:
  const Model& model_;
  const NodePool& pool_;
  const Hooks& hooks_;
  const Limits& limits_;
  std::vector<Progress> trace_;
  double shown_value_ = -kInfinity;
  double traced_bound_ = kInfinity;
  double next_hook_ = 0;
  double next_trace_ = 0;
};

}  // namespace drmax
