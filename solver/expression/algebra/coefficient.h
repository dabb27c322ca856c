#pragma once

#include <limits>

#include "solver/base/compensated_sum.h"

namespace drmax {

// A number that is folded from a formula's constants, and how much of it rounding may have made. Whole numbers and
// short binary fractions are exact; any other constant, such as 0.1 or 1 / 0.95, is itself the result of rounding.
class Coefficient {
 public:
  Coefficient() = default;
  explicit Coefficient(double constant)
      : sum_(constant),
        doubt_(std::trunc(constant * 1024) == constant * 1024 ? 0 : kRelativeDoubt * std::abs(constant)) {}

  Coefficient& operator+=(const Coefficient& other) {
    sum_.add(other.value());
    doubt_ += other.doubt();
    return *this;
  }
  [[nodiscard]] Coefficient operator*(const Coefficient& other) const {
    Coefficient product;
    product.sum_.add_product(value(), other.value());
    product.doubt_ = doubt() * std::abs(other.value()) + std::abs(value()) * other.doubt();
    return product;
  }

  [[nodiscard]] double value() const { return sum_.value(); }
  // The value, but 0 if even its sign is due to rounding, as for 1 - 0.95 * (1 / 0.95).
  [[nodiscard]] double settled() const { return std::isfinite(value()) && std::abs(value()) <= doubt() ? 0 : value(); }

 private:
  static constexpr double kRelativeDoubt = 2 * std::numeric_limits<double>::epsilon();

  [[nodiscard]] double doubt() const { return doubt_ + sum_.error(); }

  CompensatedSum sum_;
  double doubt_ = 0;
};

}  // namespace drmax
