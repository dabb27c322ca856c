#include "solver/model/curved_row.h"

#include "solver/expression/evaluator/plain.h"
#include "solver/expression/evaluator/written.h"

namespace drmax {
namespace {

Sum surplus_with(const Row& linear, Point z, double value) {
  Sum sum = activity(linear, z);
  sum += std::isfinite(value) ? value : kNaN;
  return sum -= linear.lower;
}

double violation_of(const Sum& surplus) {
  return std::isfinite(surplus.value()) ? std::max(0.0, -surplus.value() - kRounding / 16 * surplus.magnitude())
                                        : kInfinity;
}

}  // namespace

std::shared_ptr<const RowBody> RowBody::of(const RowFunction& part, const BlackBox& objective) {
  const Problem& whole = objective.problem();
  if (whole.formula) return of(excerpt(*whole.formula, part.node), objective);
  std::vector<int> support = part.columns;
  for (int i = 0; i < whole.variables.size() && part.columns.empty(); ++i) support.push_back(i);
  return std::make_shared<RowBody>(std::move(support), Problem{.objective = std::cref(part.function)}, objective);
}

std::shared_ptr<const RowBody> RowBody::of(Excerpt part, const BlackBox& objective) {
  Problem problem{.objective = function_of(part.formula, static_cast<int>(part.support.size())),
                  .formula = part.formula};
  return std::make_shared<RowBody>(std::move(part.support), std::move(problem), objective);
}

RowBody::RowBody(std::vector<int> support, Problem problem, const BlackBox& objective)
    : support_(std::move(support)),
      problem_{.variables = std::vector<Variable>(support_.size()),
               .objective = std::move(problem.objective),
               .formula = std::move(problem.formula)},
      black_box_(problem_, objective),
      is_plain_(problem_.formula && WrittenFormula::can_evaluate(*problem_.formula)) {}

double RowBody::evaluate(Point x, std::span<double> gradient) const {
  if (!is_plain_) return gradient.empty() ? black_box_.value(x) : black_box_.evaluate(x, gradient);
  return problem_.objective(x, gradient);
}

Vector CurvedRow::in_users_terms(Point own) const {
  Vector x(own.size());
  for (int k = 0; k < x.size(); ++k) x[k] = direction[k] * own[k] + 0.0;
  return x;
}

Box CurvedRow::box_of_body(const Box& box) const {
  Box own = box.select(support());
  own.reflect(direction);
  return own;
}

double CurvedRow::evaluate(Point own, std::span<double> gradient) const {
  const double value = body->evaluate(in_users_terms(own), gradient);
  for (int k = 0; k < gradient.size(); ++k) gradient[k] *= sign * direction[k];
  return sign * value;
}

Sum CurvedRow::surplus(Point z) const { return surplus_with(linear, z, evaluate(select(z, support()), {})); }

double CurvedRow::violation(Point z) const { return violation_of(surplus(z)); }

double CurvedRow::final_violation(Point z) const {
  return violation_of(surplus_with(linear, z, sign * body->final_value(in_users_terms(select(z, support())))));
}

}  // namespace drmax
