#include "solver/bounds/known_values.h"

namespace drmax {
namespace {

constexpr std::size_t kMostValues = 500'000;
constexpr double kMostSteps = 16;

}  // namespace

// A point that is further away gets one step more than the most.
KnownValues::Steps KnownValues::steps_to(Point x) const {
  Steps steps;
  for (int i = 0; i < x.size(); ++i) {
    const double room = kMostSteps + 1 - static_cast<double>(steps.size());
    steps.append(static_cast<std::size_t>(std::min(x[i] - corner_[i], room)), i);
  }
  return steps;
}

void KnownValues::record(Point x, double value) {
  Steps steps = steps_to(x);
  if (values_.size() < kMostValues && steps.size() <= kMostSteps) values_.emplace(std::move(steps), value);
}

double KnownValues::gain_at(Steps steps, int i) const {
  const auto before = values_.find(steps);
  if (before == values_.end()) return kInfinity;
  steps.insert(std::ranges::lower_bound(steps, static_cast<char32_t>(i)), i);
  const auto after = values_.find(steps);
  return after == values_.end() ? kInfinity : (Sum(after->second) -= before->second).above();
}

double KnownValues::least_gain(Point x, int i) const {
  const Steps steps = steps_to(x);
  double least = gain_at(steps, i);
  for (std::size_t a = 0; a < steps.size() && steps.size() <= kMostSteps; ++a) {
    const Steps fewer = Steps(steps).erase(a, 1);
    least = std::min(least, gain_at(fewer, i));
    for (std::size_t b = 0; b < a; ++b) least = std::min(least, gain_at(Steps(fewer).erase(b, 1), i));
  }
  return least;
}

}  // namespace drmax
