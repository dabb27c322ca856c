#include "functions/data_function.h"

#include <vector>

namespace drmax::functions {

double MultilinearFunction::evaluate(Point x, std::span<double> gradient, std::span<double> hessian) const {
  const double value = value_and_gradient(x, gradient);
  if (hessian.empty()) return value;
  std::vector<double> moved(x.begin(), x.end());
  std::vector<double> moved_gradient(x.size());
  auto entry = hessian.begin();
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double step = x[j] < 0.5 ? 1 : -1;
    moved[j] += step;
    value_and_gradient(moved, moved_gradient);
    moved[j] = x[j];
    for (std::size_t i = 0; i < j; ++i) *entry++ = step * (moved_gradient[i] - gradient[i]);
    *entry++ = 0;
  }
  return value;
}

}  // namespace drmax::functions
