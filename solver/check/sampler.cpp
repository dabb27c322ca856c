#include "solver/check/sampler.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/check/lanczos.h"
#include "solver/check/uniform.h"

namespace drmax {
namespace {

constexpr double kSmallStep = 1e-4;  // of the width
constexpr double kEdge = 1e-5;       // of the width, kept clear of each bound
constexpr double kBeyondGuards = 1e-2;
constexpr double kWide = 64;  // times a variable's size nearest to 0
constexpr int kPointsForDomain = 8;
constexpr int kPointsForWholeValues = 100;
constexpr int kMostVariablesOneByOne = 200;
constexpr int kPointsOnFaces = 1000;
constexpr double kPlainExcess = 1e-7;  // of the values

}  // namespace

Sampler::Sampler(const Options& options, const Limits& limits, Signs& signs, Vector direction)
    : signs_(signs), direction_(std::move(direction)), random_(options.seed), scrutiny_(options), share_(limits) {}

double Sampler::uniform() { return uniform_from(random_); }

// Optima and trouble lie near the bounds more often than chance has it.
double Sampler::share() {
  const double kind = uniform();
  const double t = kind < 0.6 ? uniform() : std::pow(uniform(), 4);
  return kEdge + (1 - 2 * kEdge) * (kind < 0.8 ? t : 1 - t);
}

// Wide bounds are mostly written to be safe, and what matters happens on a smaller scale, near 0. So a third of the
// comparisons are made there.
Box Sampler::zoom(const Box& region) {
  const auto size = [&](int i) { return 1 + std::abs(region.clamp(i, 0)); };
  std::vector<int> wide;
  for (int i = 0; i < region.size(); ++i) {
    if (region.width(i) > kWide * size(i)) wide.push_back(i);
  }
  Box part = region;
  if (wide.empty() || uniform() > 1.0 / 3) return part;
  const double exponent = std::pow(uniform(), 2);
  for (const int i : wide) {
    const double radius = size(i) * std::pow(region.width(i) / size(i), exponent);
    part.lower[i] = region.clamp(i, region.clamp(i, 0) - radius);
    part.upper[i] = region.clamp(i, region.clamp(i, 0) + radius);
  }
  return part;
}

// With many variables, independent shares would always add up to about half; so some points lean to one corner.
Vector Sampler::draw(const Box& region) {
  const double lean = uniform();
  const double extent = lean < 0.5 ? 1 : uniform();
  Vector x(region.size());
  for (int i = 0; i < region.size(); ++i) {
    const double t = std::max(kEdge * generic_share(i), extent * share());
    x[i] = region.clamp(i, region.lower[i] + (lean < 0.75 ? t : 1 - t) * region.width(i));
  }
  return x;
}

void Sampler::check_gradient(const Inspector& inspector) {
  const Sample base = inspector.sample(generic_middle(inspector.box()));
  for (const int i : inspector.variables()) {
    if (!may_go_on()) return;
    Vector x = base.x;
    x[i] += kSmallStep * inspector.box().width(i);
    const Sample next = inspector.sample(std::move(x));
    // Over so short a step, the chord lies between the slopes at the ends whichever way the function bends.
    const double chord = (next.value - base.value) / (next.x[i] - base.x[i]);
    const double miss = std::abs(chord - (base.gradient[i] + next.gradient[i]) / 2);
    const double bend = std::abs(next.gradient[i] - base.gradient[i]);
    if (!(miss > 10 * bend + 1e-6 * std::abs(chord)) || !inspector.breaks_concavity(base, next)) continue;
    Noise noise = inspector.measured();
    noise.bias = 0;  // that may be one slope which is quite wrong, among many
    if (const auto cause = noise.explain(inspector.excess_over_slopes(base, next), inspector.subject()))
      throw Halt{Status::kObjectiveFailed, *cause};
    // A difference quotient is the slope a short way off.
    if (miss < 1e-3 * std::abs(chord) || miss < 30 * bend)
      throw Halt{Status::kObjectiveFailed, imprecise_gradient(miss / std::abs(chord))};
    throw Halt{Status::kObjectiveFailed,
               inspector.describe_wrong_slope({base, next, i}) +
                   (miss < 1000 * bend ? ", or give exact derivatives if it comes from finite differences" : "")};
  }
}

void Sampler::check_domain(const Inspector& inspector) {
  const Box& box = inspector.box();
  for (int k = 0; k < kPointsForDomain && !inspector.variables().empty() && may_go_on(); ++k) {
    Vector x = draw(box);
    for (int i = 0; i < box.size() && k < 2; ++i) x[i] = box.lower[i] + (k == 0 ? 1e-3 : 1 - 1e-3) * box.width(i);
    if (!std::isnan(inspector.sample(x).value)) continue;
    throw Halt{Status::kOutsideClass,
               fmt::format("{} is undefined at {}; it must have a value everywhere between the bounds, even "
                           "where the rows exclude a point, so tighten the bounds, or give what must not be negative a "
                           "variable of its own",
                           inspector.subject(), inspector.describe_point(x))};
  }
}

void Sampler::check_bound(const Inspector& inspector, const Vector& x, const std::vector<int>& at_bound) {
  if (!may_go_on() || at_bound.empty()) return;
  const Box& box = inspector.box();
  const auto inward = [&](double share) {
    Vector y = x;
    for (const int i : at_bound) {
      y[i] += (x[i] == box.lower[i] ? 1 : -1) * (sliver(box, i, x[i]) + share * generic_share(i) * box.width(i));
    }
    return inspector.sample(box.clamp(y));
  };
  Sample on = inspector.sample(x);
  for (const int i : at_bound) on.gradient[i] = kNaN;  // it may belong to a piece outside the box
  const auto jumps_to = [&](const Sample& other) { return std::isfinite(on.value) && inspector.contradict(other, on); };
  const Sample near = inward(0);
  const bool jumps_to_near = jumps_to(near);
  // Next to a pole, the nearest slope's noise would hide a jump. And a guard may reach past the first of these steps.
  for (const double share : {kEdge, kBeyondGuards}) {
    const Sample further = inward(share);
    const bool jumps = jumps_to_near || jumps_to(further);
    if (!jumps && !inspector.contradict(near, further)) continue;
    inspector.blame_imprecision({jumps ? on : near, jumps_to_near ? near : further});
    // Only a fault that is gone further inside is one of the bound.
    const std::optional<Witness> inside = inspector.confirm(inward(kBeyondGuards), inward(10 * kBeyondGuards));
    if (inside) throw Halt{Status::kOutsideClass, inspector.describe(*inside)};
    throw Halt{Status::kOutsideClass,
               fmt::format("{} {} a bound, at {}; state a fixed charge with a binary variable, and "
                           "write a guard such as max(x, 1e-8) as x + 1e-8, or leave it out",
                           inspector.subject(), jumps ? "jumps at" : "bends the wrong way next to",
                           inspector.describe_point(on.x))};
  }
}

void Sampler::check_bounds(const Inspector& inspector) {
  const Box& box = inspector.box();
  const Vector middle = generic_middle(box);
  for (const Vector& corner : {box.lower, box.upper}) {
    check_bound(inspector, corner, inspector.variables());
    if (inspector.variables().size() > kMostVariablesOneByOne) continue;
    for (const int i : inspector.variables()) {
      Vector x = middle;
      x[i] = corner[i];
      check_bound(inspector, x, {i});
    }
  }
  if (inspector.concave()) check_mixed_corners(inspector);
}

// A concave function of x - y has its guard where x - y is least or largest. The slopes point to those corners.
void Sampler::check_mixed_corners(const Inspector& inspector) {
  if (!may_go_on() || inspector.variables().size() < 2) return;
  const Box& box = inspector.box();
  const Vector slopes = inspector.sample(generic_middle(box)).gradient;
  for (const bool uphill : {false, true}) {
    Vector corner = box.lower;
    for (const int i : inspector.variables()) {
      if ((slopes[i] > 0) == uphill) corner[i] = box.upper[i];
    }
    if (corner != box.lower && corner != box.upper) check_bound(inspector, corner, inspector.variables());
  }
}

void Sampler::check_faces(const Inspector& inspector, const std::vector<std::vector<Spikes::Side>>& faces) {
  const Box& box = inspector.box();
  const auto put_on = [&](const std::vector<Spikes::Side>& face, Vector& x) {
    for (const auto& [i, is_upper] : face) x[i] = is_upper ? box.upper[i] : box.lower[i];
  };
  const auto on_some_faces = [&] {
    Vector x = draw(box);
    const double chance = uniform();
    for (const auto& face : faces) {
      if (uniform() < chance) put_on(face, x);
    }
    return x;
  };
  const auto breaks_submodularity = [&](const Sample& a, const Sample& b) {
    Vector low = a.x;
    Vector high = b.x;
    for (int i = 0; i < box.size(); ++i) std::tie(low[i], high[i]) = std::minmax(a.x[i], b.x[i]);
    Sum excess;
    for (const double value : {inspector.sample(low).value, inspector.sample(high).value, -a.value, -b.value})
      excess += value;
    return excess.value() > kPlainExcess * excess.magnitude() + inspector.noise(a, b);
  };
  for (int k = 0; k < kPointsOnFaces && !faces.empty() && may_go_on(); ++k) {
    const auto& face = faces[k % faces.size()];
    if (face.empty()) continue;
    Vector x = on_some_faces();
    put_on(face, x);
    Sample on = inspector.sample(x);
    const auto [i, is_upper] = face[random_() % face.size()];
    x[i] += (is_upper ? -1 : 1) * kEdge * box.width(i);
    const Sample near = inspector.sample(std::move(x));
    const bool is_supermodular = !inspector.concave() && breaks_submodularity(on, inspector.sample(on_some_faces()));
    std::ranges::fill(on.gradient, kNaN);  // it may belong to a piece outside the box
    if (!is_supermodular && !(std::isfinite(on.value) && inspector.breaks_concavity(near, on))) continue;
    throw Halt{Status::kOutsideClass,
               fmt::format("{} jumps at its bounds, near {}; state a fixed charge with a binary variable",
                           inspector.subject(), inspector.describe_point(on.x))};
  }
}

void Sampler::check_whole_values(const Inspector& inspector, const std::vector<bool>& integer) {
  std::vector<int> whole;
  std::ranges::copy_if(inspector.variables(), std::back_inserter(whole),
                       [&](int i) { return integer[i] && inspector.box().width(i) > 1; });
  for (int k = 0; k < kPointsForWholeValues && !whole.empty() && may_go_on(); ++k) {
    const int i = whole[k % whole.size()];
    const Sample near = inspector.sample(draw(inspector.box()));
    Vector x = near.x;
    x[i] = std::round(x[i]);
    Sample on = inspector.sample(std::move(x));
    std::ranges::fill(on.gradient, kNaN);
    if (!std::isfinite(on.value) || !inspector.breaks_concavity(near, on)) continue;
    inspector.blame_imprecision({near, on});
    throw Halt{Status::kOutsideClass,
               fmt::format("{} jumps at whole values, as at {}; state that with a binary variable", inspector.subject(),
                           inspector.describe_point(on.x))};
  }
}

// Raising one variable and comparing gradients shows the signs of one column of the Hessian.
void Sampler::scan_columns(const Inspector& inspector, const Box& region, std::optional<Witness>& first) {
  const Sample base = inspector.sample(draw(region));
  for (const int j : inspector.variables()) {
    if (!may_go_on() || !signs_.consistent()) return;
    Vector x = base.x;
    x[j] = region.clamp(j, region.lower[j] + share() * region.width(j));
    if (x[j] == base.x[j]) continue;
    const Sample moved = inspector.sample(std::move(x));
    const auto& [low, high] = moved.x[j] > base.x[j] ? std::tie(base, moved) : std::tie(moved, base);
    const double noise = inspector.noise(low, high);
    for (const int i : inspector.variables()) {
      const int change = inspector.slope_change(low, high, i, noise);
      if (change != 0) record(i, j, change);
      if (change > 0 && !first) first = {low, high, j, i};
    }
    if (inspector.breaks_concavity(low, high)) {
      record(j, j, 1);
      if (!first) first = {low, high, j};
    }
    if (!first && (first = scrutiny_.examine(inspector, low, high))) record(first->rises < 0 ? j : first->rises, j, 1);
  }
}

std::optional<Witness> Sampler::try_pair(const Inspector& inspector, const Box& region) {
  Vector x = draw(region);
  Vector y = draw(region);
  const double length = std::pow(uniform(), 2);
  for (int i = 0; i < region.size(); ++i) {
    y[i] = x[i] + length * (y[i] - x[i]);
    if (!inspector.concave() && x[i] > y[i]) std::swap(x[i], y[i]);
  }
  // Along one variable, no other's steep slope can hide a bend. The scans see to that for the other class.
  if (inspector.concave() && uniform() < 0.25) {
    const int i = inspector.variables()[random_() % inspector.variables().size()];
    const double moved = y[i];
    y = x;
    y[i] = moved;
  }
  const Sample a = inspector.sample(std::move(x));
  const Sample b = inspector.sample(std::move(y));
  std::optional<Witness> witness = compare(inspector, a, b);
  if (witness && witness->moved >= 0) record(witness->rises, witness->moved, 1);
  return witness;
}

std::optional<Witness> Sampler::try_most_convex(const Inspector& inspector, const Box& region, int points) {
  const Sample base = inspector.sample(generic_middle(region));
  const Vector direction = most_convex_direction(inspector, base, points, share_);
  for (const double length : {0.25, 0.01}) {
    if (direction.empty() || !may_go_on()) break;
    Vector x = base.x;
    for (int i = 0; i < x.size(); ++i) x[i] += length * direction[i] * inspector.box().width(i);
    if (std::optional<Witness> witness = compare(inspector, base, inspector.sample(inspector.box().clamp(x))))
      return witness;
  }
  return std::nullopt;
}

std::optional<Witness> Sampler::compare(const Inspector& inspector, const Sample& a, const Sample& b) {
  return inspector.contradict(a, b) ? inspector.confirm(a, b) : scrutiny_.examine(inspector, a, b);
}

std::optional<Witness> Sampler::search(const Inspector& inspector, const Box& region, int points) {
  if (inspector.variables().empty()) return std::nullopt;
  std::optional<Witness> witness;
  const int scans =
      inspector.concave() ? 0 : std::max(1, 3 * points / (4 * (1 + static_cast<int>(inspector.variables().size()))));
  for (int scan = 0; scan < scans && may_go_on(); ++scan) scan_columns(inspector, zoom(region), witness);
  const int pairs = inspector.concave() ? points / 2 : points / 8;
  for (int pair = 0; pair < pairs && !witness && may_go_on(); ++pair) witness = try_pair(inspector, zoom(region));
  if (!witness && inspector.concave() && may_go_on()) witness = try_most_convex(inspector, region, points / 3);
  return witness;
}

}  // namespace drmax
