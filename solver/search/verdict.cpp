#include "solver/search/verdict.h"

#include "solver/base/gap.h"
#include "solver/check/last_check.h"
#include "solver/model/domain.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

bool keeps_bound(Status status) {
  return status == Status::kInterrupted || status == Status::kTimeLimit || status == Status::kEvaluationLimit ||
         status == Status::kNodeLimit || status == Status::kMemoryLimit || status == Status::kStalled;
}

double violation_of_curved_rows(const Model& model, Point z) {
  double largest = 0;
  for (const std::vector<CurvedRow>* rows : {&model.curved, &model.left_out}) {
    for (const CurvedRow& row : *rows) largest = std::max(largest, row.final_violation(z));
  }
  return largest;
}

// False if the point is infeasible, or the objective has no value there.
bool adopt_point(Point z, const Model& model, const BlackBox& objective, const Plan& options, Result& result) {
  Vector x(z.size());
  for (int i = 0; i < x.size(); ++i) x[i] = model.frame.direction[i] * z[i] + 0.0;
  if (!model.meets_linear_rows(z)) return false;
  double largest = check_point(objective.problem(), options, x);
  largest = std::max(largest, violation_of_curved_rows(model, z));
  if (largest > options.feastol * (1 + 1e-6)) return false;
  const double value = objective.final_value(x);
  if (!std::isfinite(value)) return false;
  result.x = std::move(x);
  result.objective = value;
  result.violation = largest;
  return true;
}

std::optional<Halt> adopt_best(const Model& model, const Solution& best, const BlackBox& objective, const Plan& options,
                               Result& result) {
  try {
    if (violation_of_curved_rows(model, best.x) > options.feastol) return std::nullopt;  // some were left out
    if (!adopt_point(best.x, model, objective, options, result) &&
        !adopt_point(just_inside(model, best.x), model, objective, options, result)) {
      return Halt{Status::kObjectiveFailed, "the objective is undefined at the best point; move the bounds inward"};
    }
  } catch (const ObjectiveError& error) {
    return Halt{Status::kObjectiveFailed, error.what()};
  } catch (const Halt& failure) {
    return failure;
  }
  return std::nullopt;
}

// Of all feasible points that the solve has seen, this is the best. One that needs the rows' tolerance may gain by it.
std::optional<Halt> contradiction(const Model& model, const NodePool& pool, const Halt& outcome, const Result& result,
                                  const Plan& options) {
  const bool is_infeasible = outcome.status == Status::kInfeasible;
  if (!result.objective || result.violation > 0 || !(is_infeasible || keeps_bound(outcome.status))) return std::nullopt;
  try {
    check_bound(is_infeasible ? -kInfinity : pool.bound() + model.error, model.frame.sign * *result.objective,
                pool.tree.best.magnitude, model.assumption, options);
  } catch (const Halt& failure) {
    return failure;
  }
  return std::nullopt;
}

std::string why_stalled(const Plan& options) {
  if (options.algorithm == Method::kEnvelope)
    return "the envelope's cuts can lower the bound no further; use method=auto or method=sbb";
  return "rounding keeps the bound from falling further; ask for a wider gap, or scale the model";
}

Halt outcome_of_finished_search(const NodePool& pool, const Plan& options) {
  if (pool.tree.best.x.empty() && pool.bound() == -kInfinity) return {Status::kInfeasible};
  if (pool.tree.best.x.empty() && pool.bound() == kUndefined) {
    return {Status::kObjectiveFailed,
            "the objective is undefined at every point that may be feasible; check the bounds"};
  }
  return {Status::kStalled, why_stalled(options)};
}

}  // namespace

Result verdict(const Model& model, const NodePool& pool, const std::optional<Halt>& halt, const BlackBox& objective,
               const Plan& options) {
  Result result;
  const Solution& best = pool.tree.best;
  Halt outcome = halt ? *halt : outcome_of_finished_search(pool, options);
  if (!best.x.empty()) {
    const std::optional<Halt> failure = adopt_best(model, best, objective, options, result);
    if (failure && (keeps_bound(outcome.status) || outcome.status == Status::kUnbounded)) outcome = *failure;
    outcome = contradiction(model, pool, outcome, result, options).value_or(outcome);
  }
  const double value = result.objective ? model.frame.sign * *result.objective : -kInfinity;
  const double bound = std::max(pool.bound() + model.error, value);
  if (keeps_bound(outcome.status) && std::isfinite(bound) && bound > kUndefined) {
    result.bound = model.frame.sign * bound + 0.0;
    if (result.objective && bound - value <= allowed_gap(options, value)) outcome = {Status::kOptimal};
  }
  result.status = outcome.status;
  result.reason = outcome.reason;
  result.assumption = model.assumption;
  result.concave = model.concave && (!model.submodular || options.concave != 0);
  const bool convex = model.is_convex();
  for (int last = -1; const CurvedRow& row : model.curved) {
    result.concave = result.concave || (convex && !std::ranges::all_of(row.terms, &Term::submodular));
    if ((has_sides(row.relaxed) || model.selection) && std::exchange(last, row.number) != row.number)
      ++result.nonlinear_rows;
  }
  result.general = model.general;
  result.concave = result.concave && !model.general;
  for (int i = 0; i < model.size() && outcome.status != Status::kOutsideClass; ++i) {
    if (model.frame.direction[i] < 0) result.reflected.push_back(i);
  }
  result.nodes = pool.tree.nodes;
  return result;
}

}  // namespace drmax
