// A Hessian for Ipopt, from differences of gradients that are cheap. It need not be accurate.
#pragma once

#include <optional>

#include "solver/model/model.h"

namespace drmax {

class Differences {
 public:
  // Of the whole function if it has few variables, and else term by term. Then of each nonlinear row.
  // Empty if that would cost too much.
  [[nodiscard]] static std::optional<Differences> of(const Model& model);

  // The places in the lower triangle. One may come several times, and its values then add up.
  [[nodiscard]] const std::vector<std::pair<int, int>>& places() const { return places_; }
  // For each place its nonlinear row, or -1 for the objective.
  [[nodiscard]] const std::vector<int>& owners() const { return owners_; }
  // The value for each place. A variable whose step is 0 is held.
  [[nodiscard]] Vector at(Point x, Point steps) const;

 private:
  bool add(Term block, int owner);

  std::vector<Term> blocks_;
  std::vector<int> owners_;
  std::vector<std::pair<int, int>> places_;
};

}  // namespace drmax
