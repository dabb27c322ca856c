#pragma once

#include <functional>

#include "solver/model/adaptors.h"
#include "solver/model/black_box.h"
#include "solver/model/incumbent.h"

namespace drmax {

// What preparation works with.
struct Input {
  const Problem& problem;
  const Plan& options;
  std::shared_ptr<const BlackBox> black_box;
  Limits& limits;
  std::function<void(std::string_view)> note;
  std::function<void()> show_best;  // to the user; it may throw Halt
};

}  // namespace drmax
