#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <string>

#include "nlreader/asl_input.h"
#include "nlreader/imported_functions.h"
#include "solver/base/limits.h"
#include "solver/base/numbers.h"

namespace drmax::nl {

// The objective as ASL evaluates it. ASL has global state, so all instances share one lock. It never ends the process.
class AslObjective {
 public:
  AslObjective(const AslInput& input, std::span<const std::string> libraries, const Limits& limits);

  // As drmax::Objective.
  double evaluate(Point x, std::span<double> gradient);

  [[nodiscard]] ImportedFunctions& imported_functions() { return imported_functions_; }

 private:
  struct Free {
    void operator()(ASL* asl) const;
  };

  ImportedFunctions imported_functions_;
  std::unique_ptr<ASL, Free> asl_;
};

// To be held while calling an imported function directly.
[[nodiscard]] std::unique_lock<std::recursive_mutex> lock_asl();

// ASL's version, a date such as 20190605.
[[nodiscard]] long asl_version();

// Whether the library numbers its operators as the headers said. If not, evaluating would crash.
[[nodiscard]] bool asl_fits_its_headers();

}  // namespace drmax::nl
