#include "solver/prepare/prepare.h"

#include <fmt/core.h>

#include "solver/base/generic.h"
#include "solver/cuts/lines.h"
#include "solver/prepare/enclose.h"
#include "solver/prepare/presolve.h"

namespace drmax {
namespace {

Vector slopes_of(const Model& model, const Problem& problem) {
  Vector slopes;
  for (const Variable& variable : problem.variables) slopes.push_back(model.frame.sign * variable.slope.value_or(0));
  return slopes;
}

void complete_start(Model& model) {
  const Vector middle = generic_middle(without_far_sides(model));
  for (int i = 0; i < model.size(); ++i) {
    model.start[i] = model.box.clamp(i, std::isfinite(model.start[i]) ? model.start[i] : middle[i]);
  }
}

// A ray shows a problem unbounded only together with a feasible point at which the objective has a value. We solve for
// one near the middle of the box, away from the singularities at its bounds.
[[noreturn]] void conclude_from_ray(const Model& model, Solution& best, const Input& input) {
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
  best = {result.x, model.frame.sign * input.black_box->value(result.x)};
  if (std::isfinite(best.value)) throw Halt{Status::kUnbounded};
  best = {};
  throw Halt{Status::kObjectiveFailed,
             "the objective is undefined at the feasible point that was found; check the bounds"};
}

// A variable may become linear only by presolve, as x in x * z once z is fixed. Its slope is then the formula's.
void refuse_late_ray(const Model& model, const Input& input) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.linear[i] || model.box.bounded(i) || input.problem.variables[i].slope) continue;
    if (!has_ray(model, model.parts.linear, input.limits)) return;
    throw Halt{Status::kUnsupported,
               fmt::format("{} lacks a bound, and the objective seems to improve for ever; add a finite bound",
                           model.frame.names[i])};
  }
}

void refuse_integers(const Model& model, const Options& options) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.integer[i]) continue;
    throw Halt{Status::kUnsupported,
               fmt::format("method={} takes no integer variable, and {} is one; use method=auto, or relax=1",
                           options.method, model.frame.names[i])};
  }
}

// By diminishing returns, each slope is least at the highest corner.
void refuse_falling_slopes(const Model& model, const Options& options) {
  Box box = model.box;
  for (int i = 0; i < model.size(); ++i) {
    if (model.linear[i]) box.lower[i] = box.upper[i] = 0;
  }
  Vector slopes(model.size());
  model.function->evaluate(generic_middle(box), slopes);
  double variation = 0;
  for (int i = 0; i < model.size(); ++i) variation += box.fixed(i) ? 0 : std::abs(slopes[i]) * box.width(i);
  slopes = model.parts.linear;
  for (const Line& line : lines_at(*model.function, box.upper, box, {}, box.upper)) slopes[line.variable] = line.slope;
  for (int i = 0; i < model.size(); ++i) {
    if (model.box.fixed(i) || slopes[i] >= (box.fixed(i) ? 0 : -1e-9 * variation / box.width(i))) continue;
    throw Halt{Status::kUnsupported, fmt::format("method={} needs an objective that never gets worse as a variable "
                                                 "grows, and it does in {}; use method=auto",
                                                 options.method, model.frame.names[i])};
  }
}

}  // namespace

void prepare(Model& model, Solution& best, const Input& input) {
  const bool from_paper = input.options.method != "auto";
  if (from_paper) refuse_integers(model, input.options);
  presolve(model, input.limits);
  complete_start(model);
  if (has_ray(model, slopes_of(model, input.problem), input.limits)) conclude_from_ray(model, best, input);
  classify(model, best, input);
  refuse_late_ray(model, input);
  if (needs_enclosing(model)) enclose(model, best, input.options, input.limits);
  if (from_paper) refuse_falling_slopes(model, input.options);
}

}  // namespace drmax
