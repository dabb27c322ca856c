// A separable bound comes first, being cheap. What it leaves open is left to linear programs.
//
// The points where the relaxation is at least the incumbent's value form a polyhedron, and its cuts hold in the whole
// unbounded box. If linear programs show that its part within a trial box is not empty and touches none of that box's
// artificial sides, then, being convex, it has no other part.
#include "solver/prepare/enclose.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/bounds/relaxation.h"
#include "solver/local/local_search.h"
#include "solver/model/far_sides.h"
#include "solver/model/rows.h"
#include "solver/prepare/separable_bound.h"
#include "solver/presolve/tightening.h"
#include "solver/search/worker.h"

namespace drmax {
namespace {

constexpr int kTrials = 9;
constexpr double kFirstRadius = 8;
constexpr double kGrowth = 32;
constexpr int kMostShrinkings = 8;
constexpr int kMostRounds = 100;
constexpr int kMostNodesForAPoint = 2000;
// As Lp counts it. More is allowed where the alternative is a refusal.
constexpr double kWorkForFiniteSides = 5e7;
constexpr double kWorkForInfiniteSides = 1e9;

constexpr std::string_view kNoSlopes = "neither the rows nor the objective's slopes give one";

[[noreturn]] void ask_for_bound(const Model& model, Side side, std::string_view cause) {
  const bool upper = side.direction * model.frame.direction[side.variable] > 0;
  throw Halt{Status::kUnsupported, fmt::format("{} has no {} bound, and {}; add a finite bound",
                                               model.frame.names[side.variable], upper ? "upper" : "lower", cause)};
}

// Diminishing returns bound a term from its lowest or its highest corner. With neither, they say nothing.
void require_corners(const Model& model) {
  const auto require = [&](const Term& term) {
    Box box = model.box.select(term.support);
    if (!term.flips.empty()) box.reflect(term.flips);
    if (term.concave || all_finite(box.lower) || all_finite(box.upper)) return;
    const auto k = std::ranges::min_element(box.lower) - box.lower.begin();
    ask_for_bound(model, {term.support[k], term.flips.empty() ? -1 : -term.flips[k]}, kNoSlopes);
  };
  std::ranges::for_each(model.parts.terms, require);
  for (const CurvedRow& row : model.curved) std::ranges::for_each(row.terms, require);
}

// The cuts for forms need finite bounds; tangents and sections do not.
Model without_forms(Model model) {
  for (Term& term : model.parts.terms) term.form = {};
  for (CurvedRow& row : model.curved) {
    for (Term& term : row.terms) term.form = {};
  }
  return model;
}

// How far the polyhedron goes towards the side, or nothing if it may reach the trial box's.
std::optional<double> extent(Relaxation& relaxation, Side side, const Box& trial, double cutoff, double tolerance) {
  const int i = side.variable;
  const double limit = (side.direction > 0 ? trial.upper[i] : -trial.lower[i]) - trial.width(i) / 100;
  relaxation.aim(i, side.direction, cutoff);
  for (int round = 0; round < kMostRounds && !relaxation.is_spent(); ++round) {
    const LpSolution solution = relaxation.solve();
    if (solution.v.empty()) break;
    if (solution.bound.value < limit) return side.direction * solution.bound.value;
    relaxation.find_cuts(solution.v, tolerance);
    if (!relaxation.add_cuts()) break;
  }
  return std::nullopt;
}

void climb_within(Model model, const Box& trial, Point start, Solution& best, const Plan& options, Limits& limits) {
  model.box = trial;
  model.auditor = nullptr;  // this search promises nothing
  Incumbent incumbent(model, options, best);
  incumbent.offer(start);
  Plan any_method = options;
  any_method.algorithm = Method::kAuto;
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
Vector centre_of_trials(const Model& model, Solution& best, const Plan& options, Limits& limits) {
  Vector centre = model.rows.empty() ? Vector{} : feasible_point(model, without_far_sides(model), limits);
  centre = model.box.clamp(centre.empty() ? model.start : centre);
  if (std::ranges::all_of(centre, [](double x) { return std::abs(x) < kGrowth; })) return centre;
  climb_within(model, trial_box(model, centre, kFirstRadius), centre, best, options, limits);
  return best.x.empty() ? centre : best.x;
}

double margin_below(const Model& model, Solution& best, const Plan& options) {
  return Incumbent(model, options, best).tolerance() + 1e-6 * best.magnitude + 2 * model.error;
}

// Returns whether that is enough: no side is far any more, or no point can be much better than the best.
// In a smaller box, the local solve of a concave model is better scaled, and its point gives a smaller box again.
bool enclose_separably(Model& model, Solution& best, const Plan& options, Limits& limits) {
  for (int round = 0; round < kMostShrinkings; ++round) {
    const double gap_before = model.ceiling - best.value;
    std::optional<Enclosure> found =
        separable_enclosure(model, best, best.value - margin_below(model, best, options), limits);
    if (!found || !round_inward(found->box, model.integer)) break;
    model.box = std::move(found->box);
    model.ceiling = std::min(model.ceiling, found->bound);
    model.start = best.x;
    if (model.ceiling <= Incumbent(model, options, best).cutoff()) return true;
    if (!model.concave || model.has_integers() || needs_enclosing(model) || model.ceiling - best.value > gap_before / 2)
      break;
    climb_within(model, model.box, model.start, best, options, limits);
  }
  return !needs_enclosing(model);
}

// Tangents bound a concave term of a row in any box, and its variables are never split. So those may stay as they are
// if the linear program has a bound without them, and count as linear from then on.
bool leaves_to_tangents(Model& model, const Plan& options, const Limits& limits) {
  std::vector<bool> is_split(model.size());
  const auto mark = [&](const Term& term) {
    for (const int i : term.support) is_split[i] = true;
  };
  std::ranges::for_each(model.parts.terms, mark);
  for (const CurvedRow& row : model.curved) {
    for (const Term& term : row.terms) {
      if (!term.concave) mark(term);
    }
  }
  const std::vector<Side> sides = far_sides(model);
  if (model.curved.empty() || std::ranges::any_of(sides, [&](Side side) { return is_split[side.variable]; }))
    return false;
  const Box near = without_far_sides(model);
  Relaxation relaxation(model, options, limits);
  relaxation.enter(model.box, nullptr, {generic_middle(near)}, &near);
  if (relaxation.solve().bound.value == kInfinity) return false;
  for (const Side side : sides) model.linear[side.variable] = true;
  return true;
}

}  // namespace

void enclose(Model& model, Solution& best, const Plan& options, Limits& limits) {
  if (leaves_to_tangents(model, options, limits)) return;
  require_corners(model);
  const Model shapeless = without_forms(model);
  Relaxation relaxation(shapeless, Plan(), limits);
  const Vector centre = centre_of_trials(model, best, options, limits);
  std::vector<Side> sides = far_sides(model);
  const auto is_infinite = [&](Side side) { return std::isinf(end_of(model.box, side)); };
  const auto may_go_on = [&] {
    const bool must = std::ranges::any_of(sides, is_infinite);
    relaxation.allow((must ? kWorkForInfiniteSides : kWorkForFiniteSides) - relaxation.work());
    return !relaxation.is_spent();
  };
  for (int trials = 0; trials < kTrials && may_go_on(); ++trials) {
    Box trial = trial_box(model, centre, kFirstRadius * std::pow(kGrowth, trials));
    const auto is_reached = [&](Side side) { return end_of(trial, side) == end_of(model.box, side); };
    if (std::ranges::all_of(sides, is_reached)) return;
    climb_within(model, trial, best.x.empty() ? centre : Vector(best.x), best, options, limits);
    if (best.x.empty()) continue;
    if (enclose_separably(model, best, options, limits)) return;
    if (!trial.intersect(model.box)) continue;
    std::erase_if(sides, is_reached);
    if (!may_go_on()) break;
    const double margin = margin_below(model, best, options);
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
    if (!is_infinite(side)) continue;
    ask_for_bound(model, side,
                  best.x.empty()          ? "no feasible point was found from which to derive one"
                  : relaxation.is_spent() ? "deriving one would take too long"
                                          : kNoSlopes);
  }
}

}  // namespace drmax
