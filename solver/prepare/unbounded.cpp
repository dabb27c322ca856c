#include "solver/prepare/unbounded.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/check/last_check.h"
#include "solver/expression/linear_form.h"
#include "solver/lp/ray.h"
#include "solver/session.h"

namespace drmax {
namespace {

// In the linear variables alone, along which a nonlinear row changes by its linear part.
Vector ray_of(const Model& model, Vector slopes, const Limits& limits) {
  RowList rows = list_of(model.rows);
  for (const CurvedRow& row : model.curved) rows.push_back(&row.linear);
  return find_ray({model.linear_box(), std::move(slopes), model.linear}, rows, limits);
}

// The objective of point_near_middle(), for a problem whose rows are nodes of this formula.
std::shared_ptr<const Formula> with_distance_as_root(Formula formula, Point middle, Point weights) {
  Graph& graph = formula.graph;
  LinearForm sum;
  for (int i = 0; i < middle.size(); ++i) {
    if (weights[i] == 0) continue;
    const NodeId step = node_of(graph, {-middle[i], {{i, 1}}});
    sum.atoms.push_back({graph.apply(Op::kPower, {step, graph.constant(2)}), -weights[i]});
  }
  formula.root = node_of(graph, sum);
  formula.reported.clear();
  return std::make_shared<Formula>(std::move(formula));
}

// Away from the singularities at the bounds.
Result point_near_middle(const Model& model, const Input& input) {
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
  if (!model.curved.empty() || !model.sets.empty()) {
    nearest.row_functions = input.problem.row_functions;
    if (input.problem.formula) nearest.formula = with_distance_as_root(*input.problem.formula, middle, weights);
    options.check = 1;  // a row need not be concave
  }
  Result result;
  for (double nodes = 16;; nodes *= 8) {
    options.nodelim = std::min(nodes, input.options.nodelim);
    result = solve_without_conflict(nearest, options,
                                    {.progress = [&](const Progress&) { return !input.limits.reached(); }});
    input.limits.check();
    if (!result.x.empty() || result.status != Status::kNodeLimit || nodes >= input.options.nodelim) break;
  }
  return result;
}

// A ray shows a problem unbounded only together with a feasible point at which the objective has a value.
Solution point_with_value(const Model& model, const Input& input) {
  const Result result = point_near_middle(model, input);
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
    if (!model.linear[i] || model.box.bounded(i) || (input.problem.variables[i].slope && model.left_out.empty()))
      continue;
    if (ray_of(model, model.parts.linear, input.limits).empty()) return;
    throw Halt{Status::kUnsupported,
               fmt::format("{} lacks a bound, and the objective seems to improve for ever; add a finite bound",
                           model.frame.names[i])};
  }
}

}  // namespace drmax
