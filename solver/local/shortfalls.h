#pragma once

#include "solver/expression/evaluator/written.h"
#include "solver/model/model.h"

namespace drmax {

// By how much a point misses the nonlinear rows in all, while it moves one variable at a time. A step costs only what
// its variable reaches of each formula.
class Shortfalls {
 public:
  Shortfalls(const Model& model, Point x);

  [[nodiscard]] double total() const;
  // What the total would grow by.
  [[nodiscard]] double change(int i, double to);
  void move(int i, double to);
  // How often a row was valued.
  [[nodiscard]] int work() const { return work_; }

 private:
  struct Line {
    double surplus = 0;
    std::unique_ptr<WrittenFormula> formula;  // null for a black box
  };
  struct Use {
    int row = 0;
    int place = -1;  // among the variables of the row's body
    double slope = 0;
  };

  [[nodiscard]] double missing(int row, double surplus) const;
  [[nodiscard]] double surplus_after(const Use& use, int i, double to);

  const Model& model_;
  Vector x_;
  std::vector<Line> lines_;
  std::vector<std::vector<Use>> uses_;
  int work_ = 0;
};

}  // namespace drmax
