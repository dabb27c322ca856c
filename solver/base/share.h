#pragma once

#include "solver/base/limits.h"

namespace drmax {

// A third of what is now left of `timelim` and of `evallim`: the most that one step before the search may take.
class Share {
 public:
  explicit Share(const Limits& limits)
      : limits_(limits),
        last_second_(limits.seconds() + limits.seconds_left() / 3),
        last_evaluation_(static_cast<double>(limits.evaluations()) + limits.evaluations_left() / 3) {}

  [[nodiscard]] bool is_spent() const {
    return static_cast<double>(limits_.evaluations()) >= last_evaluation_ ||
           (last_second_ < kInfinity && limits_.seconds() >= last_second_);
  }

 private:
  const Limits& limits_;
  double last_second_;
  double last_evaluation_;
};

}  // namespace drmax
