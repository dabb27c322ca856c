#include "nlreader/derivative_check.h"

#include <random>

#include "nlreader/mismatch.h"

namespace drmax::nl {
namespace {

constexpr int kWantedSegments = 3;
constexpr int kMostAttempts = 9;
constexpr double kStep = 1e-4;       // as a share of a variable's range
constexpr double kTolerance = 1e-5;  // on a slope, as a share of it
constexpr double kNoise = 1e-13;     // on a value, as a share of it

struct Segment {
  Vector from;
  Vector to;
};

// A short segment inside the bounds. With a small `reach` it lies near their lower corner, where budgets tend to hold.
Segment draw_segment(std::span<const Variable> variables, double reach, std::mt19937& random) {
  const auto between = [&](double least, double most) { return least + (most - least) * std::ldexp(random(), -32); };
  Segment segment;
  for (const Variable& variable : variables) {
    const bool has_lower = std::isfinite(variable.lower);
    const bool has_upper = std::isfinite(variable.upper);
    const double corner = has_lower ? variable.lower : has_upper ? variable.upper : variable.start.value_or(0);
    const double open_range = std::max(1.0, std::abs(corner)) * (has_upper ? -1 : 1);
    const double range = reach * (has_lower && has_upper ? variable.upper - variable.lower : open_range);
    segment.from.push_back(corner + range * between(0.1, 0.9));
    segment.to.push_back(segment.from.back() + range * kStep * between(0.5, 1) * (random() % 2 == 0 ? 1 : -1));
  }
  return segment;
}

// The change in value must be what the slopes at the two ends give, within their own difference.
bool slopes_explain(const Sample& from, const Sample& to) {
  double predicted = 0;
  double allowed = kNoise * (std::abs(from.value) + std::abs(to.value));
  for (int k = 0; k < from.arguments.size(); ++k) {
    const double step = to.arguments[k] - from.arguments[k];
    if (step == 0) continue;
    const double change = step * (from.slopes[k] + to.slopes[k]) / 2;
    predicted += change;
    allowed += kTolerance * std::abs(change) + std::abs(step * (to.slopes[k] - from.slopes[k]) / 2);
  }
  return std::abs(to.value - from.value - predicted) <= allowed;
}

// Empty if that leaves the function's domain, which says nothing about the function.
std::optional<Sample> moved(const CallSite& site, const Sample& from, int k, double step, Limits& limits) {
  Vector arguments = from.arguments;
  arguments[k] += step;
  limits.spend(1);
  try {
    Sample sample = site.call(arguments, /*checking=*/true);
    if (std::isfinite(sample.value)) return sample;
  } catch (const ObjectiveError&) {
    return std::nullopt;
  }
  return std::nullopt;
}

// The samples stand unevenly, or the errors of rounding could repeat themselves from one to the next.
std::vector<Sample> samples_between(const CallSite& site, const Sample& from, const Sample& to, int k, Limits& limits) {
  constexpr int kParts = 16;
  std::vector<Sample> path{from};
  for (int j = 1; j < kParts; ++j) {
    const double share = (j + 0.3 * std::sin(j * j)) / kParts;
    const std::optional<Sample> next = moved(site, from, k, share * (to.arguments[k] - from.arguments[k]), limits);
    if (next) path.push_back(*next);
  }
  path.push_back(to);
  return path;
}

// Moves one argument alone, and returns false if that shows nothing. A function with noise in its values gets a second
// and third chance, at longer steps.
bool check_argument(const CallSite& site, const Sample& from, int k, double step, Limits& limits) {
  const auto lock = lock_asl();
  std::optional<Sample> farthest;
  for (const double stretch : {1.0, 20.0, 400.0}) {
    std::optional<Sample> to = moved(site, from, k, stretch * step, limits);
    if (!to) break;
    if (slopes_explain(from, *to)) return true;
    farthest = std::move(to);
  }
  if (!farthest) return false;
  throw ObjectiveError(describe_mismatch(site, k, samples_between(site, from, *farthest, k, limits)));
}

// Returns false if the site was not reached at both ends, or is undefined at one.
bool check_site(CallSite& site, const std::optional<Sample>& from, Limits& limits) {
  if (!from || !site.last || !std::isfinite(from->value) || !std::isfinite(site.last->value)) return false;
  if (!site.gives_slopes) return true;
  const Sample& to = *site.last;
  const bool explained = slopes_explain(*from, to);
  for (int k = 0; k < to.arguments.size(); ++k) {
    const double step = to.arguments[k] - from->arguments[k];
    if (step != 0 && (explained || check_argument(site, *from, k, step, limits))) site.verified[k] = true;
  }
  return true;
}

class Checker {
 public:
  Checker(AslObjective& objective, Limits& limits)
      : objective_(objective), sites_(objective.imported_functions().sites), limits_(limits) {}

  // Returns false if a function reported an error, which is kept.
  bool reach(Point x) {
    limits_.spend(1);
    for (CallSite& site : sites_) site.last.reset();
    try {
      objective_.evaluate(x, {});
    } catch (const ObjectiveError&) {
      if (!first_error) first_error = std::current_exception();
      return false;
    }
    return true;
  }

  // Returns whether any function could be checked there.
  bool check_along(const Segment& segment) {
    if (!reach(segment.from)) return false;
    if (first_point.empty()) {
      limits_.spend(1);
      objective_.evaluate(first_point = segment.from, {});  // throws if a value changes
    }
    std::vector<std::optional<Sample>> starts;
    for (const CallSite& site : sites_) starts.push_back(site.last);
    if (!reach(segment.to)) return false;
    bool checked = false;
    for (int k = 0; k < starts.size(); ++k) checked |= check_site(sites_[k], starts[k], limits_);
    return checked;
  }

  Vector first_point;
  std::exception_ptr first_error;

 private:
  AslObjective& objective_;
  std::deque<CallSite>& sites_;
  Limits& limits_;
};

}  // namespace

Vector point_without_derivatives(AslObjective& objective, std::span<const Variable> variables, Limits& limits) {
  Checker checker(objective, limits);
  std::mt19937 random;
  std::deque<CallSite>& sites = objective.imported_functions().sites;
  const auto is_silent = [](const CallSite& site) {
    return site.gives_slopes && site.last && !site.last->slopes.empty() && std::isfinite(site.last->value) &&
           std::ranges::all_of(site.last->slopes, [](double slope) { return std::isnan(slope); });
  };
  const auto has_value = [](const CallSite& site) { return !site.last || std::isfinite(site.last->value); };
  Vector shown;
  for (int attempt = 0, silences = 0; attempt < kMostAttempts && silences < 2; ++attempt) {
    Vector x = draw_segment(variables, attempt % 2 == 0 ? 0.7 : 1, random).from;
    for (int i = 0; i < x.size(); ++i) {
      if (variables[i].integer)
        x[i] = std::min(std::max(std::round(x[i]), std::ceil(variables[i].lower)), std::floor(variables[i].upper));
    }
    const bool is_reached = checker.reach(x);
    const bool lacks_them = is_reached && std::ranges::any_of(sites, is_silent);
    // A site remembers its first call, for the evaluation that is made again at the end.
    for (CallSite& site : sites) site.first = lacks_them ? site.last : std::nullopt;
    if (!lacks_them && (!is_reached || std::ranges::all_of(sites, has_value))) return {};
    if (lacks_them) shown = std::move(x);
    silences += lacks_them ? 1 : 0;
  }
  return shown;
}

Vector check_derivatives(AslObjective& objective, std::span<const Variable> variables, int seed, Limits& limits) {
  Checker checker(objective, limits);
  std::mt19937 random(seed);
  objective.imported_functions().checking = true;
  int checked = 0;
  double reach = 1;
  for (int attempt = 0; attempt < kMostAttempts && checked < kWantedSegments; ++attempt) {
    const bool counts = checker.check_along(draw_segment(variables, reach, random));
    checked += counts ? 1 : 0;
    reach /= counts ? 1 : 3;
  }
  objective.imported_functions().checking = false;
  if (checked == 0 && checker.first_error) std::rethrow_exception(checker.first_error);
  return checker.first_point;
}

}  // namespace drmax::nl
