#pragma once

#include "solver/designs/node_majorant.h"
#include "solver/lp/box_program.h"

namespace drmax {

// Climbs a majorant in its box, under linear rows, by sequential quadratic programming. The rows enter each program as
// an augmented Lagrangian, with a slack for each. So the start need not meet them, and where no point does, the duals
// grow until they show it.
class NewtonAscent {
 public:
  // The duals may be empty.
  NewtonAscent(NodeMajorant& majorant, const std::vector<Row>& rows, const Box& box, Point start, Vector duals);

  // False if it finds no way up.
  bool step();

  [[nodiscard]] bool has_tangent() const {
    return std::isfinite(tangent_.constant.above()) && tangent_.slopes.allFinite();
  }
  [[nodiscard]] const Plane& tangent() const { return tangent_; }
  [[nodiscard]] double value() const { return tangent_.constant.value() + tangent_.slopes.dot(y_); }
  [[nodiscard]] bool meets_rows() const;
  [[nodiscard]] Vector x() const;
  [[nodiscard]] Vector duals() const { return {duals_.begin(), duals_.end()}; }
  // See BoxProgram.
  [[nodiscard]] Vector stiffness() const;
  [[nodiscard]] double work() const { return work_; }

 private:
  [[nodiscard]] Column direction();
  [[nodiscard]] Column excess(const Column& activities) const;
  void move_to(const Column& y);

  NodeMajorant& majorant_;
  const Box& box_;
  Column widths_;
  Matrix rows_;  // on the free variables, with these sides:
  Column lower_;
  Column upper_;
  Column row_scales_;
  Column y_;
  Column duals_;
  Plane tangent_;
  std::optional<BoxProgram> program_;  // the latest
  double work_ = 0;
};

}  // namespace drmax
