#include "solver/check/scrutiny.h"

namespace drmax {
namespace {

constexpr double kOwnNoise = 1e-9;  // of the numbers that are compared
constexpr double kMostOverNoise = 1e3;
constexpr std::array kLengths{1e-4, 3.7e-5, 1.3e-5};  // of the tiny steps, as shares of the direction
constexpr int kMostHalvings = 16;
constexpr int kEvenHalvings = 4;

Vector difference(Point from, Point to) {
  Vector step(from.size());
  std::ranges::transform(to, from, step.begin(), std::minus());
  return step;
}

Sum slope_along(const Sample& sample, Point direction) {
  Sum slope;
  for (int i = 0; i < direction.size(); ++i) slope += direction[i] == 0 ? 0 : sample.gradient[i] * direction[i];
  return slope;
}

// How a pair breaks the class: the slope along `direction` rises, or else the values do not fit the slopes.
struct Suspicion {
  Vector direction;
  int variable = -1;  // if the direction is that of one
  bool of_values = false;
  double size = 0;
};

// Unless the class is "concave", a lies below b.
std::optional<Suspicion> suspect(const Inspector& inspector, const Sample& a, const Sample& b, double negligible) {
  Suspicion worst{.size = negligible};
  for (const int i : inspector.concave() ? std::span<const int>() : inspector.variables()) {
    const double noise = kOwnNoise * (std::abs(a.gradient[i]) + std::abs(b.gradient[i]));
    const double rise = (b.gradient[i] - a.gradient[i] - noise) * inspector.box().width(i);
    if (rise > worst.size) worst = {{}, i, false, rise};
  }
  if (worst.variable >= 0) {
    worst.direction.resize(a.x.size());
    worst.direction[worst.variable] = inspector.box().width(worst.variable);
    return worst;
  }
  const double excess = inspector.excess_over_slopes(a, b) - kOwnNoise * (std::abs(a.value) + std::abs(b.value));
  if (!(excess > negligible)) return std::nullopt;
  Vector step = difference(a.x, b.x);
  const double rise = slope_along(b, step).value() - slope_along(a, step).value();
  return Suspicion{std::move(step), -1, !(rise > excess), excess};
}

// The most by which the values, over tiny steps along the direction, miss what the slopes predict. It is infinite if
// they do not follow the slopes at all, as on the stairs that cancellation leaves.
double miss_near(const Inspector& inspector, const Sample& base, Point direction) {
  double most = 0;
  for (const double length : kLengths) {
    Vector x = base.x;
    for (int i = 0; i < x.size(); ++i) x[i] += length * direction[i];
    if (!inspector.box().contains(x)) x = difference(difference(base.x, x), base.x);
    if (!inspector.box().contains(x)) return kInfinity;
    const Sample near = inspector.sample(std::move(x));
    const Vector step = difference(base.x, near.x);
    const double predicted = (slope_along(base, step).value() + slope_along(near, step).value()) / 2;
    const double rounding = kRounding * std::abs(base.value);
    const double miss = std::abs(near.value - base.value - predicted);
    if (!(miss <= std::abs(predicted) / 100 + rounding)) return kInfinity;
    most = std::max(most, miss + rounding);
  }
  return most;
}

// The largest miss that leaves a violation of that size beyond doubt. A slope is only as precise as a miss over its
// step.
double allowed_miss(const Suspicion& suspicion) {
  return suspicion.size * (suspicion.of_values ? 1 / kMostOverNoise : kLengths.back() / 10);
}

bool is_resolved(const Inspector& inspector, const Witness& pair, const Suspicion& suspicion) {
  return miss_near(inspector, pair.from, suspicion.direction) < allowed_miss(suspicion) &&
         miss_near(inspector, pair.to, suspicion.direction) < allowed_miss(suspicion);
}

// The rise of a smooth slope is shared evenly between the halves of a short segment, time after time. Noise is not.
// This needs no values, in which another variable may drown the violation.
bool rises_steadily(const Inspector& inspector, Witness pair, Point direction) {
  const auto slope = [&](const Sample& sample) { return slope_along(sample, direction).value(); };
  for (int halvings = 0, even = 0; halvings < kMostHalvings; ++halvings) {
    Vector x = pair.from.x;
    for (int i = 0; i < x.size(); ++i) x[i] += (pair.to.x[i] - x[i]) / 2;
    Sample middle = inspector.sample(std::move(x));
    const double share = (slope(middle) - slope(pair.from)) / (slope(pair.to) - slope(pair.from));
    if (!std::isfinite(share)) return false;
    even = std::abs(share - 0.5) < 0.05 ? even + 1 : 0;
    if (even == kEvenHalvings) return true;
    (share > 0.5 ? pair.to : pair.from) = std::move(middle);
  }
  return false;
}

}  // namespace

std::optional<Witness> Scrutiny::examine(const Inspector& inspector, const Sample& a, const Sample& b) {
  if (!inspector.concave() && !inspector.is_below(a.x, b.x))
    return inspector.is_below(b.x, a.x) ? examine(inspector, b, a) : std::nullopt;
  std::optional<Suspicion> suspicion = suspect(inspector, a, b, negligible_);
  if (!suspicion) return std::nullopt;
  const double rounding = kRounding * std::max(std::abs(a.value), std::abs(b.value));
  const bool by_values = rounding < allowed_miss(*suspicion) && by_values_.due();
  const bool by_slopes = !suspicion->of_values && by_slopes_.due();
  if (!by_values && !by_slopes) return std::nullopt;
  Witness pair = inspector.in_general_position(a, b);
  suspicion = suspect(inspector, pair.from, pair.to, negligible_);
  const bool is_real =
      suspicion && ((by_values && is_resolved(inspector, pair, *suspicion)) ||
                    (by_slopes && !suspicion->of_values && rises_steadily(inspector, pair, suspicion->direction)));
  if (by_values) by_values_.record(is_real);
  if (by_slopes) by_slopes_.record(is_real);
  if (!is_real) return std::nullopt;
  pair.rises = suspicion->variable;
  pair.is_precise = true;
  return pair.rises < 0 ? pair : inspector.narrow(std::move(pair));
}

}  // namespace drmax
