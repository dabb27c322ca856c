#include "solver/model/body.h"

#include "solver/expression/evaluator/plain.h"
#include "solver/expression/evaluator/written.h"

namespace drmax {
namespace {

Problem with_variables(Problem problem, std::span<const int> support, const Problem& whole, bool is_plain) {
  for (const int i : support) problem.variables.push_back({.integer = whole.variables[i].integer});
  problem.values_only = whole.values_only && !is_plain;
  return problem;
}

}  // namespace

std::shared_ptr<const Body> Body::of(const RowFunction& part, const BlackBox& objective) {
  const Problem& whole = objective.problem();
  if (whole.formula) return of(excerpt(*whole.formula, part.node), objective);
  std::vector<int> support = part.columns;
  for (int i = 0; i < whole.variables.size() && part.columns.empty(); ++i) support.push_back(i);
  return std::make_shared<Body>(std::move(support), Problem{.objective = std::cref(part.function)}, objective);
}

std::shared_ptr<const Body> Body::of(Excerpt part, const BlackBox& objective, std::size_t peers) {
  Problem problem{.objective = function_of(part.formula, static_cast<int>(part.support.size())),
                  .formula = part.formula};
  return std::make_shared<Body>(std::move(part.support), std::move(problem), objective, peers);
}

Body::Body(std::vector<int> support, Problem problem, const BlackBox& objective, std::size_t peers)
    : support_(std::move(support)),
      is_plain_(problem.formula && WrittenFormula::can_evaluate(*problem.formula)),
      problem_(with_variables(std::move(problem), support_, objective.problem(), is_plain_)),
      black_box_(problem_, objective, peers) {}

double Body::evaluate(Point x, std::span<double> gradient) const {
  if (!is_plain_) return gradient.empty() ? black_box_.value(x) : black_box_.evaluate(x, gradient);
  return problem_.objective(x, gradient);
}

}  // namespace drmax
