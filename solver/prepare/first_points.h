// Points that need no class and no linear program, so that a limit at any later step still has a good one to return.
#pragma once

#include "solver/prepare/input.h"

namespace drmax {

class FirstPoints {
 public:
  // `best` is in the model's frame, and gets each point that is better.
  FirstPoints(const Model& model, Solution& best, const Input& input);

  // Tries the user's start, the lower corner, and lazy greedy from there. The model needs no function yet.
  void find();
  // If they gave nothing and a limit is set: tries the middle of the box, and then a point from the rows.
  void find_by_rows();
  // Once the model has its function: values the best point by it, and takes up a greedy that was too costly before.
  void finish();

 private:
  [[nodiscard]] Vector corner() const;
  void offer(Vector x);

  const Model& model_;
  Solution& best_;
  const Input& input_;
  const Formula* formula_;  // null if the user's own objective has to serve
  bool greedy_is_due_;
};

}  // namespace drmax
