#include "solver/presolve/presolved.h"

#include <fmt/format.h>

#include "solver/expression/evaluator/plain.h"
#include "solver/expression/excerpt.h"
#include "solver/model/rows.h"

namespace drmax {

Presolved::Presolved(const Problem& given, const Plan& options, const Limits& limits) : given_(given) {
  if (!given.formula) return;
  Workpiece work(given, options, limits);
  is_general_ = options.is_general;
  if (work.has_curved_rows() || options.opens_linear_names) {
    is_another_ = true;
    put_in_fixed_variables(work);
    named_ = replace_named_variables(work);
    bound_by_domains(work);
    work.renew_box();
    drop_redundant_sides(work, named_.definitions);
  }
  if (!is_general_) sums_ = add_domain_variables(work);
  is_another_ = is_another_ || !sums_.empty();
  reduced_ = std::move(work).finished();
}

std::string Presolved::summary() const {
  const std::vector<Definition>& all = named_.definitions;
  if (all.empty()) return "";
  return fmt::format("The variable {} is replaced by its value in the row {}{}.", given_.variables[all[0].column].name,
                     given_.rows[all[0].row].name, all.size() > 1 ? fmt::format(" (the first of {})", all.size()) : "");
}

Vector Presolved::reduced_point(Point x) const {
  Vector z(x.begin(), x.end());
  for (const Definition& definition : named_.definitions) z[definition.column] = 0;
  for (const LinearForm& sum : sums_) z.push_back(sum.constant + activity({sum.linear}, z).value());
  return z;
}

double Presolved::value_by_calls(NodeId node, Point z) const {
  auto& [support, function] = calls_[node];
  if (!function) {
    Excerpt part = excerpt(*problem().formula, node);
    support = std::move(part.support);
    function = function_of(std::move(part.formula), static_cast<int>(support.size()));
  }
  return function(select(z, support), {});
}

Vector Presolved::users_point(Point z) const {
  Vector x(z.begin(), z.begin() + std::ssize(given_.variables));
  if (named_.definitions.empty()) return x;
  const Vector values = node_values(problem().formula->graph, z);
  for (const Definition& definition : named_.definitions) {
    const Variable& variable = given_.variables[definition.column];
    const double value =
        std::isnan(values[definition.value]) ? value_by_calls(definition.value, z) : values[definition.value];
    x[definition.column] = std::isnan(value) ? value : std::max(variable.lower, std::min(variable.upper, value)) + 0.0;
  }
  return x;
}

Box Presolved::users_box(Point lower, Point upper) const {
  Box box{Vector(lower.begin(), lower.end() - new_variables()), Vector(upper.begin(), upper.end() - new_variables())};
  for (const Definition& definition : named_.definitions) {
    box.lower[definition.column] = given_.variables[definition.column].lower;
    box.upper[definition.column] = given_.variables[definition.column].upper;
  }
  return box;
}

double Presolved::ceiling() const {
  if (!named_.objective || !named_.objective->is_held) return kInfinity;
  const double sign = given_.sense == Sense::kMaximize ? 1 : -1;
  const double reach = named_.objective->slope * named_.objective->cap;
  return sign * (named_.objective->offset + reach) + kRounding * (std::abs(named_.objective->offset) + std::abs(reach));
}

double Presolved::users_value(double value) const {
  if (!named_.objective) return value;
  const double best = named_.objective->offset + named_.objective->slope * named_.objective->cap;
  return given_.sense == Sense::kMaximize ? std::min(value, best) : std::max(value, best);
}

}  // namespace drmax
