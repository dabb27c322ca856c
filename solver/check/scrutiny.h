// The inspector allows for rounding at the size of the whole function. Where that size varies over many orders, as for
// an exponential on a wide box, the allowance hides what happens in the small places, and the optimum may lie there.
// So a pair that it passes is judged again by its own magnitudes. Those cannot show what has cancelled inside the
// function, and so a violation counts only once further points show that it is no noise.
#pragma once

#include "solver/base/backoff.h"
#include "solver/check/inspector.h"

namespace drmax {

class Scrutiny {
 public:
  explicit Scrutiny(const Options& options) : negligible_(1e-4 * options.mipgapabs) {}

  [[nodiscard]] std::optional<Witness> examine(const Inspector& inspector, const Sample& a, const Sample& b);

 private:
  static constexpr int kLongestWait = 255;

  double negligible_;  // a violation that cannot matter to the result
  Backoff by_values_{kLongestWait};
  Backoff by_slopes_{kLongestWait};
};

}  // namespace drmax
