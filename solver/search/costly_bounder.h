#pragma once

#include "solver/bounds/bounder.h"

namespace drmax {

// A bounder that costs tens of times more than the others. It gets the nodes that they leave open, for as long as it
// has, over all those nodes, taken most of the distance that they left to the cutoff.
class CostlyBounder {
 public:
  explicit CostlyBounder(const Setting& setting) : bounder_(choose_costly_bounder(setting)) {}

  // `rival` is the best bound that the others found.
  BoundResult bound(Visit& visit, double rival) {
    if (!bounder_ || left_ > kMostLeft * given_ || !std::isfinite(rival - visit.incumbent.cutoff())) return {};
    BoundResult result = bounder_->bound(visit);
    if (result.work == 0) return result;  // the node does not suit it
    given_ += rival - visit.incumbent.cutoff();
    left_ += std::max(0.0, std::min(rival, result.bound) - visit.incumbent.cutoff());
    return result;
  }

 private:
  static constexpr double kMostLeft = 0.5;

  std::unique_ptr<Bounder> bounder_;  // null if none suits the model
  double given_ = 0;
  double left_ = 0;
};

}  // namespace drmax
