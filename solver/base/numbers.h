// Vectors, and the tolerances that more than one part of the solver shares.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "solver/drmax.h"

namespace drmax {

using Vector = std::vector<double>;
using Point = std::span<const double>;

inline constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
inline constexpr double kEpsilon = std::numeric_limits<double>::epsilon();

// Every bound is raised by this share of the magnitudes that went into it, to cover floating-point rounding.
inline constexpr double kRounding = 64 * kEpsilon;

// The share of its magnitudes by which a short or a compensated sum can be off.
inline constexpr double kLastBits = 4 * kEpsilon;

// How near a bound must be to a whole number to stand for it: 2.9999999999 stands for 3, but 1e-9 not for 0.
[[nodiscard]] inline double whole_within(double bound) { return 1e-9 * std::min(std::abs(bound), 1e3); }

[[nodiscard]] inline double dot(Point a, Point b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

[[nodiscard]] inline bool all_finite(Point values) {
  return std::all_of(values.begin(), values.end(), [](double v) { return std::isfinite(v); });
}

// Could it have been computed in single precision?
[[nodiscard]] inline bool is_single(double value) {
  return std::abs(value) <= std::numeric_limits<float>::max() && static_cast<float>(value) == value;
}

// The listed entries alone.
template <typename List>
[[nodiscard]] std::vector<typename List::value_type> select(const List& list, std::span<const int> indices) {
  std::vector<typename List::value_type> part;
  part.reserve(indices.size());
  for (const int i : indices) part.push_back(list[i]);
  return part;
}

// A sum that remembers the magnitudes of its terms, and so knows how far rounding can have moved it.
class Sum {
 public:
  Sum() = default;
  explicit Sum(double first) { *this += first; }
  Sum& operator+=(double term) {
    value_ += term;
    magnitude_ += std::abs(term);
    return *this;
  }
  Sum& operator-=(double term) { return *this += -term; }
  // Notes that numbers of this size went into the terms.
  void involve(double magnitude) { magnitude_ += std::abs(magnitude); }
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] double magnitude() const { return magnitude_; }
  // At least the exact sum. Infinite if a term was not finite.
  [[nodiscard]] double above() const { return std::isfinite(magnitude_) ? value_ + kRounding * magnitude_ : kInfinity; }

 private:
  double value_ = 0;
  double magnitude_ = 0;
};

}  // namespace drmax
