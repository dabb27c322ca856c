#include "functions/data_function.h"

#include <exception>
#include <limits>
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

Description description_of(std::shared_ptr<const DataFunction> function) {
  using Handle = std::shared_ptr<const DataFunction>;
  Description description{.upper = 1};
  function->describe(description);
  description.handle = new Handle(std::move(function));
  description.release = [](void* handle) { delete static_cast<Handle*>(handle); };
  description.evaluate = [](const void* handle, const double* x, double* gradient, std::size_t size) {
    try {
      return (*static_cast<const Handle*>(handle))->evaluate({x, size}, {gradient, size}, {});
    } catch (const std::exception&) {
      return std::numeric_limits<double>::quiet_NaN();
    }
  };
  return description;
}

}  // namespace drmax::functions
