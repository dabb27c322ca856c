// A Hessian for Ipopt, from differences of gradients that are cheap. It need not be accurate.
#pragma once

#include <optional>

#include "solver/model/model.h"

namespace drmax {

class Differences {
 public:
  // Of the whole function if it has few variables, and else term by term. Empty if both would cost too much.
  [[nodiscard]] static std::optional<Differences> of(const Model& model);

  // The places in the lower triangle. One may come several times, and its values then add up.
  [[nodiscard]] const std::vector<std::pair<int, int>>& places() const { return places_; }
  // The value for each place. A variable whose step is 0 is held.
  [[nodiscard]] Vector at(Point x, Point steps) const;

 private:
  std::vector<Term> blocks_;
  std::vector<std::pair<int, int>> places_;
};

}  // namespace drmax
