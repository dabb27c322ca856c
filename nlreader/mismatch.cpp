#include "nlreader/mismatch.h"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

namespace drmax::nl {
namespace {

constexpr double kDeviations = 6;         // of the noise, that a difference of two samples may well reach
constexpr double kSmallError = 0.05;      // as a share of a slope; a missing term or factor mostly makes more
constexpr double kLongestDifference = 8;  // the step of a finite difference, in lengths of the path

// The standard deviation of the noise in y. Divided differences of the fourth order leave next to nothing of a smooth
// function, and scaled like this they keep the variance of independent errors.
double scatter(const Vector& t, const Vector& y) {
  constexpr int kWindow = 5;
  double squares = 0;
  int windows = 0;
  for (; windows + kWindow <= t.size(); ++windows) {
    double difference = 0;
    double norm = 0;
    for (int i = windows; i < windows + kWindow; ++i) {
      double weight = 1;
      for (int j = windows; j < windows + kWindow; ++j) weight *= j == i ? 1 : (t.back() - t[0]) / (t[i] - t[j]);
      difference += weight * (y[i] - y[windows]);
      norm += weight * weight;
    }
    squares += difference * difference / norm;
  }
  return windows == 0 ? 0 : std::sqrt(squares / windows);
}

// Values that are rounded very coarsely stand still between a few steps, which is too seldom to show as scatter.
double height_of_steps(const Vector& values) {
  if (std::ranges::adjacent_find(values) == values.end()) return 0;
  std::optional<double> height;
  for (int j = 1; j < values.size(); ++j) {
    const double step = std::abs(values[j] - values[j - 1]);
    if (step != 0) height = std::min(step, height.value_or(step));
  }
  return height.value_or(0);
}

struct Profile {
  Vector places;
  Vector values;
  Vector slopes;

  Profile(std::span<const Sample> path, int k) {
    for (const Sample& sample : path) {
      places.push_back(sample.arguments[k]);
      values.push_back(sample.value);
      slopes.push_back(sample.slopes[k]);
    }
  }

  [[nodiscard]] double length() const { return places.back() - places[0]; }
  [[nodiscard]] double rate() const { return (values.back() - values[0]) / length(); }

  [[nodiscard]] double mean_slope() const {
    double area = 0;
    for (int j = 1; j < places.size(); ++j) area += (places[j] - places[j - 1]) * (slopes[j] + slopes[j - 1]) / 2;
    return area / length();
  }
};

// Empty unless errors in the values may account for the `miss` in their change.
std::string imprecise_values(const CallSite& site, int k, const Profile& profile, double miss) {
  const double value = profile.values[0];
  const double spacing = FLT_EPSILON * std::abs(value);
  if (miss <= kDeviations * spacing && std::ranges::all_of(profile.values, is_single)) {
    return fmt::format(
        "The imported function {} computes in single precision: its value {:.7g} is imprecise by about {:.1g}, which "
        "is too much to check its derivatives. Compute it in double precision.",
        site.function, value, spacing);
  }
  if (std::ranges::count(profile.values, value) == profile.values.size() && std::isfinite(miss)) {
    return fmt::format(
        "The value of the imported function {} stays at {} where its derivative says that it changes by {:.1g}. If it "
        "is rounded, it is imprecise by that much at least: do not round it. If not, correct the derivative for its "
        "argument {}.",
        site.function, value, miss, site.positions[k]);
  }
  const double noise = std::max(scatter(profile.places, profile.values), height_of_steps(profile.values) / 4);
  if (!(miss <= kDeviations * noise)) return "";
  return fmt::format(
      "The values of the imported function {} are imprecise: near {:.7g} they scatter by about {:.1g}, which is too "
      "much to check its derivatives. Compute in double precision, do not round, and tighten the tolerance of any "
      "iteration or integration inside it.",
      site.function, value, noise);
}

}  // namespace

std::string describe_mismatch(const CallSite& site, int k, std::span<const Sample> path) {
  const Profile profile(path, k);
  const double rate = profile.rate();
  const double error = std::abs(profile.mean_slope() - rate);
  if (std::string cause = imprecise_values(site, k, profile, error * std::abs(profile.length())); !cause.empty())
    return cause;

  const double slope = profile.slopes[0];
  const double noise = scatter(profile.places, profile.slopes);
  // A one-sided difference errs by half of what the slope changes over its step.
  const double bias = kLongestDifference / 2 * std::abs(profile.slopes.back() - slope);
  if (error <= std::max({kSmallError * std::abs(rate), kDeviations * noise, bias})) {
    return fmt::format(
        "The imported function {} gives an imprecise derivative for its argument {} at {}: it is {}, and misses the "
        "rate at which the values change by about {:.1g}. Finite differences and single precision do that, as may a "
        "small slip in a formula. A bound needs exact derivatives: compute them in double precision, by formula or by "
        "automatic differentiation.",
        site.function, site.positions[k], profile.places[0], slope, std::max(error, noise));
  }
  const char* other_cause = slope == 0 ? " A finite difference whose step is lost in rounding gives 0 too." : "";
  return fmt::format(
      "The imported function {} gives the derivative {} for its argument {} at {}, but its values change at the rate "
      "{:.6g}. It must put every partial derivative in al->derivs: a wrong or missing one would falsify the bound.{}",
      site.function, slope, site.positions[k], profile.places[0], rate, other_cause);
}

}  // namespace drmax::nl
