#pragma once

#include "solver/bounds/bounder.h"
#include "solver/subsets/set_function.h"

namespace drmax {

// The search for the points of a selection, at no more than a share of the work of bounding. In each call, `f` is its
// function within the box.
class SubsetPoints {
 public:
  explicit SubsetPoints(const Setting& setting) : setting_(setting) {}

  // Greedy, and then swaps.
  void begin(const SetFunction& f, const Box& box, Incumbent& incumbent);
  // From a fractional point; whatever the share is, if it `insists`.
  void seek(const SetFunction& f, const Box& box, Point x, double work_of_bounding, bool insists, Incumbent& incumbent);
  // A point that is as good as whole.
  void offer(const SetFunction& f, Point x, Incumbent& incumbent) const;

  // As BoundResult counts it.
  [[nodiscard]] double work() const { return work_; }

 private:
  Setting setting_;
  double work_ = 0;
  double wasted_ = 0;  // it counts more with each failure in a row
  int failures_ = 0;
};

}  // namespace drmax
