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
#include "solver/search/worker.h"

namespace drmax {
namespace {

constexpr double kFar = 1e5;
constexpr int kTrials = 9;
constexpr double kFirstRadius = 8;
constexpr double kGrowth = 32;
constexpr int kMostRounds = 100;
constexpr int kMostNodesForAPoint = 2000;

struct Side {
  int variable;
  double direction;
};

double& end_of(Box& box, Side side) { return (side.direction > 0 ? box.upper : box.lower)[side.variable]; }

double end_of(const Box& box, Side side) { return (side.direction > 0 ? box.upper : box.lower)[side.variable]; }

std::vector<Side> far_sides(const Model& model) {
  std::vector<Side> sides;
  for (int i = 0; i < model.size(); ++i) {
    const double near_zero = model.box.clamp(i, 0);
    for (const Side side : {Side{i, 1}, Side{i, -1}}) {
      const double distance = std::abs(end_of(model.box, side) - near_zero);
      if (!model.linear[i] && distance >= kFar * (1 + std::abs(near_zero))) sides.push_back(side);
    }
  }
  return sides;
}

[[noreturn]] void ask_for_bound(const Model& model, Side side, bool has_point) {
  const bool upper = side.direction * model.frame.direction[side.variable] > 0;
  throw Halt{Status::kUnsupported, fmt::format("{} has no {} bound, and {}; add a finite bound",
                                               model.frame.names[side.variable], upper ? "upper" : "lower",
                                               has_point ? "neither the rows nor the objective's slopes give one"
                                                         : "no feasible point was found from which to derive one")};
}

// Diminishing returns bound a term from its lowest or its highest corner. With neither, they say nothing.
void require_corners(const Model& model) {
  for (const Term& term : model.parts.terms) {
    const Box box = model.box.select(term.support);
    if (term.concave || all_finite(box.lower) || all_finite(box.upper)) continue;
    ask_for_bound(model, {term.support[std::ranges::min_element(box.lower) - box.lower.begin()], -1}, true);
  }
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

void climb_within(Model model, const Box& trial, Point start, Solution& best, const Options& options, Limits& limits) {
  model.box = trial;
  Incumbent incumbent(model, options, best);
  incumbent.offer(start);
  Options any_method = options;
  any_method.method = "auto";
  LocalSearch(model, any_method, limits).climb(start, incumbent);
  if (!best.x.empty()) return;
  Worker worker({model, any_method, limits});
  Tree tree;
  tree.push({trial});
  while (tree.best.x.empty() && tree.nodes < kMostNodesForAPoint && worker.has_work(tree))
    worker.step(tree, [](double) {});
  best = std::move(tree.best);
}

// Around a start that is far out, even the first trial box would be too wide for the linear program.
Vector centre_of_trials(const Model& model, Solution& best, const Options& options, Limits& limits) {
  Vector centre = model.rows.empty() ? Vector{} : feasible_point(model, without_far_sides(model), limits);
  centre = model.box.clamp(centre.empty() ? model.start : centre);
  if (std::ranges::all_of(centre, [](double x) { return std::abs(x) < kGrowth; })) return centre;
  climb_within(model, trial_box(model, centre, kFirstRadius), centre, best, options, limits);
  return best.x.empty() ? centre : best.x;
}

}  // namespace

bool needs_enclosing(const Model& model) { return !far_sides(model).empty(); }

Box without_far_sides(const Model& model) {
  Box box = model.box;
  for (const Side side : far_sides(model)) end_of(box, side) = side.direction * kInfinity;
  return box;
}

Box trial_box(const Model& model, Point centre, double radius) {
  Box box = model.box;
  for (const Side side : far_sides(model)) {
    const int i = side.variable;
    const double end = centre[i] + side.direction * radius * (1 + std::abs(centre[i]));
    end_of(box, side) = model.box.clamp(i, model.integer[i] ? std::round(end) : end);
  }
  return box;
}

void enclose(Model& model, Solution& best, const Options& options, Limits& limits) {
  require_corners(model);
  const Model shapeless = without_forms(model);
  Relaxation relaxation(shapeless, Options{}, limits);
  const Vector centre = centre_of_trials(model, best, options, limits);
  std::vector<Side> sides = far_sides(model);
  for (int trials = 0; trials < kTrials; ++trials) {
    const Box trial = trial_box(model, centre, kFirstRadius * std::pow(kGrowth, trials));
    std::erase_if(sides, [&](Side side) { return end_of(trial, side) == end_of(model.box, side); });
    if (sides.empty()) return;
    climb_within(model, trial, best.x.empty() ? centre : Vector(best.x), best, options, limits);
    if (best.x.empty()) continue;
    const double margin = Incumbent(model, options, best).tolerance() + 1e-6 * best.magnitude + 2 * model.error;
    relaxation.enter(model.box, nullptr, {generic_middle(trial), trial.clamp(best.x)}, &trial);
    Box found = model.box;
    const auto stubborn = std::ranges::find_if(sides, [&](Side side) {
      const std::optional<double> end = extent(relaxation, side, trial, best.value - margin, margin / 10);
      if (end) end_of(found, side) = *end;
      return !end;
    });
    if (stubborn != sides.end()) {
      std::iter_swap(sides.begin(), stubborn);  // it is the likeliest to fail again
    } else if (found.contains(best.x) && round_inward(found, model.integer)) {
      model.box = std::move(found);
      model.start = best.x;
      return;
    }
  }
  for (const Side side : sides) {
    if (std::isinf(end_of(model.box, side))) ask_for_bound(model, side, !best.x.empty());
  }
}

}  // namespace drmax
