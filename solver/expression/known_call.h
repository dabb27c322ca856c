#pragma once

#include <optional>

#include "solver/base/box.h"
#include "solver/base/function.h"
#include "solver/terms/term.h"

namespace drmax {

// An imported function of which more is known than its values. While each argument is between 0 and `upper`, it is
// DR-submodular, unless it is the trace of an inverse, which is convex.
class KnownCall : public Function {
 public:
  double upper = 1;
  bool is_multilinear = false;

  // Of a criterion of a matrix, which has a column for each argument but the ridge.
  std::optional<Criterion> criterion;
  Point columns;

  // For facility location, if it has all its benefits in rows, one for each client.
  Point table;

  // If there are any, then at whole points it is the sum of each client's best offer.
  [[nodiscard]] virtual std::size_t clients() const = 0;
  // The best first. Each Entry names an argument. Those that are `closed`, which may be empty, need not be listed.
  virtual void offers_to(std::size_t client, const std::vector<bool>& closed, std::vector<Entry>& offers) const = 0;
};

}  // namespace drmax
