#include "solver/check/inspector.h"

#include <fmt/format.h>

#include "solver/base/generic.h"

namespace drmax {
namespace {

// What rounding may do, as shares of: the slope itself, the function's variation over the box, and its value.
constexpr double kNoiseOfSlope = 1e-9;
constexpr double kNoiseOfVariation = 1e-10;
constexpr double kNoiseOfValue = 1e-13;
constexpr double kStepInward = 1e-7;
constexpr int kMostCoordinatesShown = 12;

}  // namespace

Inspector::Inspector(const Function& f, Box box, Frame frame, bool concave, double rounding)
    : f_(f), box_(std::move(box)), frame_(std::move(frame)), concave_(concave), rounding_(rounding) {
  for (int i = 0; i < box_.size(); ++i) {
    if (box_.width(i) > 1e-12 * box_.magnitude(i)) variables_.push_back(i);
  }
  if (!variables_.empty()) measured_ = Noise(f_, box_);
}

Sample Inspector::sample(Vector x) const {
  Sample sample{std::move(x), Vector(box_.size())};
  sample.value = f_.evaluate(sample.x, sample.gradient);
  return sample;
}

double Inspector::variation(const Sample& sample) const {
  double sum = 0;
  for (const int i : variables_)
    sum += std::isfinite(sample.gradient[i]) ? std::abs(sample.gradient[i]) * box_.width(i) : 0;
  return sum;
}

double Inspector::noise(const Sample& a, const Sample& b) const {
  return rounding_ + kNoiseOfVariation * (measured_.variation + variation(a) + variation(b)) +
         kNoiseOfValue * (std::abs(a.value) + std::abs(b.value));
}

int Inspector::slope_change(const Sample& a, const Sample& b, int i, double noise) const {
  const double change = b.gradient[i] - a.gradient[i];
  const double beyond = std::abs(change) - kNoiseOfSlope * (std::abs(a.gradient[i]) + std::abs(b.gradient[i]));
  if (!(beyond * box_.width(i) > noise)) return 0;
  return change > 0 ? 1 : -1;
}

bool Inspector::breaks_concavity(const Sample& a, const Sample& b) const {
  return excess_over_slopes(a, b) > noise(a, b) - rounding_;
}

double Inspector::excess_over_slopes(const Sample& a, const Sample& b) const {
  Sum most;
  Sum least;
  double rounding_of_x = 0;
  for (int i = 0; i < box_.size(); ++i) {
    if (a.x[i] == b.x[i]) continue;
    most += a.gradient[i] * (b.x[i] - a.x[i]);
    least += b.gradient[i] * (b.x[i] - a.x[i]);
    rounding_of_x += kRounding * std::fmax(std::abs(a.gradient[i] * a.x[i]), std::abs(b.gradient[i] * b.x[i]));
  }
  const double allowance = rounding_ + rounding_of_x + kNoiseOfSlope * std::fmax(most.magnitude(), least.magnitude());
  const double gain = b.value - a.value;
  return std::fmax(gain - most.value(), least.value() - gain) - allowance;
}

bool Inspector::cuts_off(const Sample& touching, const Sample& other) const {
  return contradict(touching, {other.x, Vector(box_.size(), kNaN), other.value});
}

bool Inspector::is_below(Point x, Point y) const {
  for (int i = 0; i < box_.size(); ++i) {
    if (x[i] > y[i] && !box_.fixed(i)) return false;
  }
  return true;
}

int Inspector::rising_slope(const Sample& low, const Sample& high) const {
  const double allowance = noise(low, high);
  const auto rising =
      std::ranges::find_if(variables_, [&](int i) { return slope_change(low, high, i, allowance) > 0; });
  return rising == variables_.end() ? -1 : *rising;
}

bool Inspector::contradict(const Sample& a, const Sample& b) const {
  if (concave_) return breaks_concavity(a, b);
  if (is_below(a.x, b.x)) return rising_slope(a, b) >= 0 || breaks_concavity(a, b);
  return is_below(b.x, a.x) && contradict(b, a);
}

Witness Inspector::in_general_position(const Sample& a, const Sample& b) const {
  const Vector middle = generic_middle(box_);
  const auto inward = [&](Vector x) {  // towards one point, which keeps the order of the two
    for (const int i : variables_) x[i] += kStepInward * (middle[i] - x[i]);
    return sample(std::move(x));
  };
  return {inward(a.x), inward(b.x)};
}

std::optional<Witness> Inspector::confirm(const Sample& a, const Sample& b) const {
  Witness witness = in_general_position(a, b);
  if (!contradict(witness.from, witness.to)) return std::nullopt;
  if (concave_) return witness;
  if (!is_below(witness.from.x, witness.to.x)) std::swap(witness.from, witness.to);
  witness.rises = rising_slope(witness.from, witness.to);
  return witness.rises < 0 ? witness : narrow(std::move(witness));
}

// Moves half of the variables that differ, and keeps the leg on which the slope rises more.
Witness Inspector::narrow(Witness witness) const {
  for (const int i = witness.rises;;) {
    std::vector<int> moved;
    std::ranges::copy_if(variables_, std::back_inserter(moved),
                         [&](int j) { return witness.from.x[j] != witness.to.x[j]; });
    if (moved.size() == 1) witness.moved = moved.front();
    if (moved.size() <= 1) return witness;
    Vector x = witness.from.x;
    for (int k = 0; k < moved.size() / 2; ++k) x[moved[k]] = witness.to.x[moved[k]];
    Sample between = sample(std::move(x));
    if (!std::isfinite(between.gradient[i])) return witness;
    const bool first_leg =
        between.gradient[i] - witness.from.gradient[i] >= witness.to.gradient[i] - between.gradient[i];
    (first_leg ? witness.to : witness.from) = std::move(between);
  }
}

void Inspector::blame_imprecision(const Witness& witness) const {
  if (witness.is_precise) return;
  const auto& [low, high] =
      is_below(witness.to.x, witness.from.x) ? std::tie(witness.to, witness.from) : std::tie(witness.from, witness.to);
  double violation = excess_over_slopes(low, high);
  for (const int i : concave_ ? std::span<const int>() : variables_)
    violation = std::fmax(violation, (high.gradient[i] - low.gradient[i]) * box_.width(i));
  if (std::optional<std::string> cause = measured_.explain(violation, frame_.subject))
    throw Halt{Status::kObjectiveFailed, *cause};
}

double Inspector::users_slope(const Sample& sample, int i) const {
  return frame_.sign * frame_.direction[i] * sample.gradient[i] + 0.0;
}

std::string Inspector::describe_point(Point x) const {
  std::string text;
  for (int k = 0; k < variables_.size() && k < kMostCoordinatesShown; ++k) {
    const int i = variables_[k];
    text += fmt::format("{}{} = {:.8g}", k == 0 ? "" : ", ", frame_.names[i], frame_.direction[i] * x[i] + 0.0);
  }
  return fmt::format("({}{})", text, variables_.size() > kMostCoordinatesShown ? ", ..." : "");
}

std::string Inspector::verdict(std::string_view evidence) const {
  const bool reflected = std::ranges::count(frame_.direction, -1) > 0;
  const char* remedy =
      frame_.subject != Frame().subject ? "restate the row, or give it as a formula, with structure=1 and method=auto"
      : concave_
          ? "leave out concave=1, or give it as a formula, with structure=1 and method=auto"
          : "if it is concave, say so with concave=1; otherwise give it as a formula, with structure=1 and method=auto";
  return fmt::format("{}{} is not {}{}: {}; {}", frame_.sign > 0 ? "" : "minus ", frame_.subject,
                     concave_ ? "concave" : "DR-submodular", reflected ? " after the reflection" : "", evidence,
                     remedy);
}

std::string Inspector::describe(const Witness& witness) const {
  const auto& [from, to, moved, rises, is_precise] = witness;
  if (rises < 0 || moved < 0) {
    return verdict(
        fmt::format("{}'s values, {:.10g} at {} and {:.10g} at {}, and its slopes there show no diminishing returns "
                    "between them",
                    frame_.subject, frame_.sign * from.value, describe_point(from.x), frame_.sign * to.value,
                    describe_point(to.x)));
  }
  return verdict(fmt::format("from the point {}, moving {} to {:.8g} {} {}'s slope in {} from {:.10g} to {:.10g}",
                             describe_point(from.x), frame_.names[moved], frame_.direction[moved] * to.x[moved] + 0.0,
                             users_slope(to, rises) > users_slope(from, rises) ? "raises" : "lowers", frame_.subject,
                             frame_.names[rises], users_slope(from, rises), users_slope(to, rises)));
}

std::string Inspector::describe(const Refutation& refutation) const {
  const auto& [at, i, j] = refutation;
  if (i < 0)
    return verdict(fmt::format("its second derivative at {} is positive in some direction", describe_point(at)));
  return verdict(fmt::format("its second derivative in {}{} is positive at {}", frame_.names[i],
                             i == j ? "" : " and " + frame_.names[j], describe_point(at)));
}

std::string Inspector::describe_wrong_slope(const Witness& witness) const {
  const int i = witness.moved;
  const double step = frame_.direction[i] * (witness.to.x[i] - witness.from.x[i]);
  return fmt::format(
      "the gradient is wrong in {}: at {} it is {:.8g}, but differences of {} give {:.8g}; correct the "
      "gradient",
      frame_.names[i], describe_point(witness.from.x), users_slope(witness.from, i), frame_.subject,
      frame_.sign * (witness.to.value - witness.from.value) / step);
}

}  // namespace drmax
