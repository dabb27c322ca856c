#include "solver/check/noise.h"

#include <fmt/format.h>

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr int kPoints = 8;
constexpr double kStep = 1e-6;         // of the width
constexpr double kPrecise = 1e-14;     // noise below this share is what double precision gives
constexpr double kLargestBias = 1e-2;  // beyond this share the gradient is wrong, not imprecise
constexpr double kMostOverNoise = 300;

double median_size(Vector numbers) {
  for (double& number : numbers) number = std::abs(number);
  if (!all_finite(numbers)) return 0;
  std::ranges::sort(numbers);
  return numbers[(numbers.size() - 1) / 2];
}

Vector differences(Vector numbers, int order) {
  for (; order > 0; --order, numbers.erase(numbers.begin()))
    std::adjacent_difference(numbers.begin(), numbers.end(), numbers.begin());
  return numbers;
}

// The fourth differences of independent errors are about eight times their size.
double scatter(const Vector& numbers) { return median_size(differences(numbers, 4)) / 8; }

int digits(double share) { return std::max(0, static_cast<int>(-std::log10(share))); }

}  // namespace

Noise::Noise(const Function& f, const Box& box) {
  std::vector<Vector> x(kPoints, generic_middle(box));
  std::vector<Vector> gradients(kPoints, Vector(box.size()));
  Vector values;
  for (int k = 0; k < kPoints; ++k) {
    for (int i = 0; i < box.size(); ++i) x[k][i] += k * kStep * generic_share(i + 1) * box.width(i);
    values.push_back(f.evaluate(x[k], gradients[k]));
  }
  Vector misses = differences(values, 1);
  Vector rates(kPoints);  // of the value along the line, for each step
  for (int i = 0; i < box.size(); ++i) {
    if (box.fixed(i) || !std::isfinite(gradients[0][i])) continue;
    Vector slopes;
    for (int k = 0; k < kPoints; ++k) {
      slopes.push_back(gradients[k][i]);
      rates[k] += slopes[k] * (x[1][i] - x[0][i]);
      if (k > 0) misses[k - 1] -= (slopes[k - 1] + slopes[k]) / 2 * (x[k][i] - x[k - 1][i]);
    }
    variation += std::abs(slopes[0]) * box.width(i);
    of_slopes += scatter(slopes) * box.width(i);
  }
  size = std::isfinite(values[0]) ? std::abs(values[0]) : 0;
  of_values = scatter(misses);
  const double explained = 10 * of_values + kRounding * size + median_size(differences(rates, 2));
  bias = std::max(0.0, median_size(misses) - explained) / kStep;
  single_precision = variation > 0 && size > 0 && std::ranges::all_of(values, is_single) &&
                     (values.front() != values.back() || std::ranges::all_of(gradients[0], is_single));
}

std::optional<std::string> Noise::explain(double violation, const std::string& subject) const {
  const auto explains = [&](double noise, double scale) {
    return noise > kPrecise * scale && violation <= kMostOverNoise * noise;
  };
  const double scale = size + variation;
  if (single_precision && explains(std::numeric_limits<float>::epsilon() * scale, scale)) {
    return subject +
           " is computed in single precision, and a bound needs about 14 digits; compute it in double "
           "precision (float64)";
  }
  if (explains(of_values, scale)) {
    return fmt::format(
        "{}'s values are noisy: they have about {} digits, and a bound needs about 14; fix its random "
        "numbers, tighten the tolerance of any inner solver, and avoid large numbers that cancel",
        subject, digits(of_values / scale));
  }
  const double error = std::max(of_slopes, bias);
  if (explains(error, variation) && error <= kLargestBias * variation) return imprecise_gradient(error / variation);
  return std::nullopt;
}

std::string imprecise_gradient(double share) {
  return fmt::format(
      "the gradient is imprecise: it has about {} digits, as one by finite differences does, and a bound needs about "
      "14; give exact derivatives, by hand or by automatic differentiation",
      digits(share));
}

}  // namespace drmax
