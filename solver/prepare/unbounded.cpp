#include "solver/prepare/unbounded.h"

#include <fmt/core.h>

#include "solver/base/generic.h"
#include "solver/check/last_check.h"
#include "solver/lp/ray.h"

namespace drmax {
namespace {

// In the linear variables alone.
Vector ray_of(const Model& model, Vector slopes, const Limits& limits) {
  return find_ray({model.linear_box(), std::move(slopes), model.linear}, list_of(model.rows), limits);
}

// A ray shows a problem unbounded only together with a feasible point at which the objective has a value. We solve for
// one near the middle of the box, away from the singularities at its bounds.
Solution point_with_value(const Model& model, const Input& input) {
  const Vector middle = generic_middle(model.box);
  Problem nearest{.variables = input.problem.variables, .rows = input.problem.rows};
  Vector weights(model.size());
  for (int i = 0; i < model.size(); ++i) {
    if (model.linear[i]) nearest.variables[i].slope = 0;
    if (!model.linear[i] && !model.box.fixed(i)) weights[i] = std::pow(reach(model.box, i, middle[i]), -2);
  }
  nearest.objective = [&](Point x, std::span<double> gradient) {
    double value = 0;
    for (int i = 0; i < x.size(); ++i) {
      value -= weights[i] * (x[i] - middle[i]) * (x[i] - middle[i]);
      gradient[i] = -2 * weights[i] * (x[i] - middle[i]);
    }
    return value;
  };
  // Any point with a value serves, so the search need not close: beside a ray it may find no bound at all.
  Options options{.mipgapabs = 0.01,
                  .feastol = input.options.feastol,

                  .check = 0,
                  .concave = 1,
                  .relax = input.options.relax,
                  .threads = 1};
  Result result;
  for (double nodes = 16;; nodes *= 8) {
    options.nodelim = std::min(nodes, input.options.nodelim);
    result = solve(nearest, options, {.progress = [&](const Progress&) { return !input.limits.reached(); }});
    input.limits.check();
    if (!result.x.empty() || result.status != Status::kNodeLimit || nodes >= input.options.nodelim) break;
  }
  if (result.x.empty()) throw Halt{result.status, result.reason};
  const double value = model.frame.sign * input.black_box->value(result.x);
  if (std::isfinite(value)) return {result.x, value};
  throw Halt{Status::kObjectiveFailed,
             "the objective is undefined at the feasible point that was found; check the bounds"};
}

}  // namespace

void conclude_if_unbounded(const Model& model, Solution& best, const Input& input) {
  Vector slopes;
  for (const Variable& variable : input.problem.variables)
    slopes.push_back(model.frame.sign * variable.slope.value_or(0));
  const Vector ray = ray_of(model, std::move(slopes), input.limits);
  if (ray.empty()) return;
  if (best.x.empty()) best = point_with_value(model, input);
  check_ray(*input.black_box, best.x, model.frame.sign * best.value, ray);
  throw Halt{Status::kUnbounded};
}

void refuse_late_ray(const Model& model, const Input& input) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.linear[i] || model.box.bounded(i) || input.problem.variables[i].slope) continue;
    if (ray_of(model, model.parts.linear, input.limits).empty()) return;
    throw Halt{Status::kUnsupported,
               fmt::format("{} lacks a bound, and the objective seems to improve for ever; add a finite bound",
                           model.frame.names[i])};
  }
}

}  // namespace drmax
