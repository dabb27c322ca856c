#pragma once

#include <cmath>

namespace drmax {

// Exactly a + b - sum, where `sum` is their rounded sum (Knuth).
[[nodiscard]] inline double error_of_sum(double a, double b, double sum) {
  const double share = sum - a;
  return (a - (sum - share)) + (b - share);
}

// A sum whose rounding errors are carried along, so that 1e20 + 1 - 1e20 is 1.
class CompensatedSum {
 public:
  CompensatedSum() = default;
  explicit CompensatedSum(double first) { add(first); }

  void add(double term) {
    const double sum = sum_ + term;
    if (std::isfinite(sum)) carry(error_of_sum(sum_, term, sum));
    sum_ = sum;
    magnitude_ += std::abs(term);
  }
  void add_product(double a, double b) {
    const double product = a * b;
    add(product);
    if (std::isfinite(product)) carry(std::fma(a, b, -product));
  }

  [[nodiscard]] double value() const { return sum_ + carried_; }
  [[nodiscard]] double magnitude() const { return magnitude_; }
  // The most by which value() differs from the exact sum. It is 0 if they are equal.
  [[nodiscard]] double error() const { return 2 * (lost_ + std::abs(error_of_sum(sum_, carried_, value()))); }

 private:
  void carry(double error) {
    const double carried = carried_ + error;
    lost_ += std::abs(error_of_sum(carried_, error, carried));
    carried_ = carried;
  }

  double sum_ = 0;
  double carried_ = 0;
  double lost_ = 0;
  double magnitude_ = 0;
};

}  // namespace drmax
