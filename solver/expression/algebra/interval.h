// Interval arithmetic, rounded outward. A result that is exact in floating point is not widened, so that 1 - 1 >= 0.
#pragma once

#include <bit>
#include <cstdint>

#include "solver/base/compensated_sum.h"
#include "solver/base/numbers.h"

namespace drmax {

inline constexpr double kLargest = std::numeric_limits<double>::max();

// A set of real numbers: an infinite end stands for "no bound", so lo < +inf, hi > -inf, and 0 times any interval is 0.
struct Interval {
  double lo = 0;
  double hi = 0;

  constexpr Interval() = default;
  constexpr Interval(double point) : lo(point), hi(point) {}  // NOLINT(google-explicit-constructor)
  constexpr Interval(double low, double high) : lo(low), hi(high) {}

  [[nodiscard]] bool is_zero() const { return lo == 0 && hi == 0; }
  [[nodiscard]] bool contains(double value) const { return lo <= value && value <= hi; }
  [[nodiscard]] bool straddles_zero() const { return lo < 0 && hi > 0; }
  [[nodiscard]] bool bounded() const { return std::isfinite(lo) && std::isfinite(hi); }
  [[nodiscard]] double magnitude() const { return std::max(-lo, hi); }
  [[nodiscard]] double width() const { return hi - lo; }
};

inline constexpr Interval kReals{-kInfinity, kInfinity};
inline constexpr Interval kNonNegative{0, kInfinity};

namespace rounding {

inline constexpr double kUnderflow = 1e-290;  // below this, the error of a product may itself be rounded

// A finite x, or the next number below it if the exact one is, and x is then not 0. A branch would be a coin toss.
inline double lowered_if(bool is_above, double x) {
  const auto bits = std::bit_cast<std::int64_t>(x);
  return std::bit_cast<double>(bits - static_cast<std::int64_t>(is_above) * (bits >> 63 | 1));
}

inline double sum_down(double a, double b) {
  const double sum = a + b;
  if (!std::isfinite(sum)) return sum > 0 ? kLargest : -kInfinity;
  return lowered_if(!(error_of_sum(a, b, sum) >= 0), sum);
}

inline double product_down(double a, double b) {
  const double product = a * b;
  if (std::abs(product) >= kUnderflow && std::isfinite(product)) [[likely]]
    return lowered_if(std::fma(a, b, -product) < 0, product);
  if (a == 0 || b == 0) return 0;
  if (!std::isfinite(product)) return product > 0 ? kLargest : -kInfinity;
  return (a > 0) == (b > 0) ? 0 : -2 * kUnderflow;
}

// For b >= 0.
inline double quotient_down(double a, double b) {
  if (a == 0) return 0;
  const double quotient = a / std::abs(b);
  if (!std::isfinite(quotient)) return quotient > 0 ? kLargest : -kInfinity;
  if (b == kInfinity) return 0;
  if (std::abs(quotient) < kUnderflow) return a > 0 ? 0 : -2 * kUnderflow;
  return lowered_if(std::abs(a) < kUnderflow || std::fma(-quotient, b, a) < 0, quotient);
}

}  // namespace rounding

inline Interval hull(Interval a, Interval b) { return {std::min(a.lo, b.lo), std::max(a.hi, b.hi)}; }
inline Interval meet(Interval a, Interval b) { return {std::max(a.lo, b.lo), std::min(a.hi, b.hi)}; }

inline Interval operator-(Interval a) { return {-a.hi, -a.lo}; }
inline Interval operator+(Interval a, Interval b) {
  return {rounding::sum_down(a.lo, b.lo), -rounding::sum_down(-a.hi, -b.hi)};
}
inline Interval operator-(Interval a, Interval b) { return a + -b; }
inline Interval& operator+=(Interval& a, Interval b) { return a = a + b; }

Interval operator*(Interval a, Interval b);

// The quotients by the non-zero members of b.
Interval operator/(Interval a, Interval b);

inline Interval abs(Interval a) { return {std::max({0.0, a.lo, -a.hi}), a.magnitude()}; }
inline Interval square(Interval a) { return abs(a) * abs(a); }

}  // namespace drmax
