#pragma once

#include "solver/model/model.h"

namespace drmax {

// What the nonlinear rows say of a box with no linear program.
class CurvedPropagation {
 public:
  explicit CurvedPropagation(const Model& model);

  // Shrinks the box without losing a point that meets them. False if there is none.
  [[nodiscard]] bool tighten(Box& box) const;

 private:
  const Model& model_;
  std::vector<Row> linear_;                 // those that a restatement has made so
  std::vector<const CurvedRow*> doubtful_;  // those whose formulas may have no value on a face of the box
};

}  // namespace drmax
