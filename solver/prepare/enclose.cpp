// The points where the relaxation is at least the incumbent's value form a polyhedron, and its cuts hold in the whole
// unbounded box. If linear programs show that its part within a trial box is not empty and touches none of that box's
// artificial sides, then, being convex, it has no other part.
#include "solver/prepare/enclose.h"

#include <fmt/core.h>

#include "solver/base/generic.h"
#include "solver/cuts/relaxation.h"
#include "solver/local/local_search.h"
#include "solver/model/rows.h"
#include "solver/prepare/presolve.h"

namespace drmax {
namespace {

constexpr int kTrials = 9;
constexpr double kFirstRadius = 8;
constexpr double kGrowth = 32;
constexpr int kMostRounds = 100;

struct Side {
  int variable;
  double direction;
};

std::vector<Side> open_sides(const Model& model) {
  std::vector<Side> sides;
  for (int i = 0; i < model.size(); ++i) {
    if (!model.linear[i] && model.box.upper[i] == kInfinity) sides.push_back({i, 1});
    if (!model.linear[i] && model.box.lower[i] == -kInfinity) sides.push_back({i, -1});
  }
  return sides;
}

// The cuts for forms need finite bounds; tangents and sections do not.
Model without_forms(Model model) {
  for (Term& term : model.parts.terms) term.form = {};
  return model;
}

// How far the polyhedron goes towards the side, or nothing if it may reach the trial box's.
std::optional<double> extent(Relaxation& relaxation, Side side, const Box& trial, double cutoff, double tolerance) {
  const int i = side.variable;
  const double limit = (side.direction > 0 ? trial.upper[i] : -trial.lower[i]) - trial.width(i) / 100;
  relaxation.aim(i, side.direction, cutoff);
  for (int round = 0; round < kMostRounds; ++round) {
    const LpSolution solution = relaxation.solve();
    if (solution.v.empty()) break;
    if (solution.bound.value < limit) return side.direction * solution.bound.value;
    relaxation.find_cuts(solution.v, tolerance);
    if (!relaxation.add_cuts()) break;
  }
  return std::nullopt;
}

void climb_within(Model model, const Box& trial, Point start, Solution& best, const Options& options,
                  const Limits& limits) {
  model.box = trial;
  Incumbent incumbent(model, options, best);
  incumbent.offer(start);
  Options any_method = options;
  any_method.method = "auto";
  LocalSearch(model, any_method, limits).climb(start, incumbent);
}

}  // namespace

bool needs_enclosing(const Model& model) { return !open_sides(model).empty(); }

Box trial_box(const Model& model, Point centre, double radius) {
  Box box = model.box;
  for (const auto [i, direction] : open_sides(model)) {
    const double end = centre[i] + direction * radius * (1 + std::abs(centre[i]));
    (direction > 0 ? box.upper[i] : box.lower[i]) = model.integer[i] ? std::round(end) : end;
  }
  return box;
}

void enclose(Model& model, Solution& best, const Options& options, const Limits& limits) {
  const std::vector<Side> sides = open_sides(model);
  const Model shapeless = without_forms(model);
  Relaxation relaxation(shapeless, Options{}, limits);
  Vector centre = model.rows.empty() ? Vector{} : feasible_point(model, limits);
  if (centre.empty()) centre = model.start;
  Side stubborn = sides.front();
  for (int trials = 0; trials < kTrials; ++trials) {
    const Box trial = trial_box(model, centre, kFirstRadius * std::pow(kGrowth, trials));
    climb_within(model, trial, best.x.empty() ? centre : Vector(best.x), best, options, limits);
    if (best.x.empty()) continue;
    const double margin = Incumbent(model, options, best).tolerance() + 1e-6 * best.magnitude + 2 * model.error;
    relaxation.enter(model.box, nullptr, {generic_middle(trial), trial.clamp(best.x)}, &trial);
    Box found = model.box;
    const auto is_closed = [&](Side side) {
      stubborn = side;
      const std::optional<double> end = extent(relaxation, side, trial, best.value - margin, margin / 10);
      if (end) (side.direction > 0 ? found.upper : found.lower)[side.variable] = *end;
      return end.has_value();
    };
    if (!std::ranges::all_of(sides, is_closed) || !found.contains(best.x) || !round_inward(found, model.integer))
      continue;
    model.box = std::move(found);
    model.start = best.x;
    return;
  }
  const bool upper = stubborn.direction * model.frame.direction[stubborn.variable] > 0;
  throw Halt{
      Status::kUnsupported,
      fmt::format("{} has no {} bound, and neither the rows nor the objective's slopes give one; add a finite bound",
                  model.frame.names[stubborn.variable], upper ? "upper" : "lower")};
}

}  // namespace drmax
