#pragma once

#include <functional>

#include "solver/base/matrix.h"

namespace drmax {

// Maximises c.d - d'Qd / 2 over lower <= d <= upper, for a positive definite Q, by the primal active-set method from
// d = 0. It asks for a column of Q only when its variable leaves a bound, so it suits a solution with few such.
// No bound rests on its accuracy.
class BoxProgram {
 public:
  BoxProgram(Column c, Column lower, Column upper, std::function<Column(int)> column_of);

  [[nodiscard]] const Column& solution() const { return d_; }

  // For each variable, the curvature along it when those between their bounds follow. 0 for one at a bound.
  [[nodiscard]] Column stiffness() const;

  [[nodiscard]] double work() const { return work_; }

 private:
  void release(int j);
  void hold(int place);
  bool advance();
  [[nodiscard]] int steepest();

  Column c_;
  Column lower_;
  Column upper_;
  std::function<Column(int)> column_of_;
  Column d_;
  Column slopes_;                // at d; up to date for the loose variables
  std::vector<Column> columns_;  // empty until asked for
  std::vector<int> loose_;
  Matrix factor_;  // R'R is Q on the loose variables
  double work_ = 0;
};

}  // namespace drmax
