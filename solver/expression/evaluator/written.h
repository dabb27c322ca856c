// A formula as it was written, which needs no analysis to be evaluated.
#pragma once

#include <queue>

#include "solver/base/box.h"
#include "solver/expression/graph.h"

namespace drmax {

// The value of each node at a point. A change of one variable recomputes only the nodes that it reaches.
class WrittenFormula {
 public:
  // The formula must outlive this.
  WrittenFormula(const Formula& formula, Point x);

  [[nodiscard]] static bool can_evaluate(const Formula& formula);

  // NaN where the objective, or a value that it reports, is undefined or overflows.
  [[nodiscard]] double value() const;
  // By how much the value would rise if variable i were `to`.
  [[nodiscard]] double gain(int i, double to);
  void move(int i, double to);
  // The operands visited so far. One pass over the whole formula is `size()` of them.
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] double size() const { return size_; }

 private:
  [[nodiscard]] double computed(NodeId id);
  void link_users();
  // Returns the change of the root, and leaves the old values in `changed_`.
  double propagate(int i, double to);

  const Formula& formula_;
  int variables_;
  std::vector<bool> used_;
  Vector values_;
  Vector operands_;
  double work_ = 0;
  double size_ = 0;

  // Made at the first change. Entry i is a variable, and entry `variables_ + id` a node.
  std::vector<int> user_starts_;
  std::vector<NodeId> users_;
  Vector changes_;  // of the operands of each node that is due, added up
  std::vector<bool> is_due_;
  std::priority_queue<NodeId, std::vector<NodeId>, std::greater<>> due_;
  std::vector<std::pair<NodeId, double>> changed_;
};

}  // namespace drmax
