#include "solver/prepare/outline.h"

#include "solver/model/problem.h"

namespace drmax {
namespace {

// `feastol` is absolute, but a row of tiny numbers gets as much less as it is small.
double tolerance_of(const Row& row, const Box& box, double feastol) {
  double size = 0;
  for (const auto& [i, value] : row.entries)
    size = std::max(size, std::abs(value) * (box.bounded(i) ? box.magnitude(i) : 1));
  return size > 0 ? feastol * std::min(size, 1.0) : feastol;
}

}  // namespace

Model outline(const Problem& problem, const Options& options) {
  Model model;
  model.frame.sign = problem.sense == Sense::kMaximize ? 1 : -1;
  model.frame.direction.assign(problem.variables.size(), 1);
  for (int i = 0; i < problem.variables.size(); ++i) {
    const Variable& variable = problem.variables[i];
    model.frame.names.push_back(name_of_variable(problem, i));
    model.declared.lower.push_back(variable.lower);
    model.declared.upper.push_back(variable.upper);
    model.integer.push_back(variable.integer && options.relax == 0);
    model.linear.push_back(variable.slope.has_value());
    model.start.push_back(variable.start.value_or(kNaN));
  }
  static_cast<void>(round_inward(model.declared, model.integer));  // presolve says which variable is left with no value
  model.box = model.declared;
  model.written_linear = model.linear;
  model.values_only = problem.values_only;
  model.sets = sets_of(problem, options);
  for (const int k : linear_rows_of(problem)) {
    model.rows.push_back(tidied(problem.rows[k]));
    model.frame.rows.push_back(k);
    model.tolerance.push_back(tolerance_of(model.rows.back(), model.box, options.feastol));
  }
  return model;
}

void add_curved_rows(Model& model, const BlackBox& objective, const Options& options) {
  const Problem& problem = objective.problem();
  for (const RowFunction& part : problem.row_functions) {
    const Row row = tidied(problem.rows[part.row]);
    if (!has_sides(row)) continue;
    const auto body = Body::of(part, objective);
    for (const int i : body->support()) model.linear[i] = false;
    for (const double sign : {1.0, -1.0}) {
      Row linear{row.entries, sign > 0 ? row.lower : -row.upper, kInfinity,
                 row.name.empty() ? std::to_string(part.row) : row.name};
      if (linear.lower == -kInfinity) continue;
      for (Entry& entry : linear.entries) entry.value *= sign;
      model.curved.push_back(
          {part.row, sign, std::move(linear), body, Vector(body->support().size(), 1), options.feastol / 2});
    }
  }
}

void reflect(Model& model, Point flips) {
  model.declared.reflect(flips);
  model.box.reflect(flips);
  for (int i = 0; i < model.size(); ++i) {
    model.frame.direction[i] *= flips[i];
    model.start[i] *= flips[i];
  }
  for (Row& row : model.rows) {
    for (Entry& entry : row.entries) entry.value *= flips[entry.column];
  }
  for (CurvedRow& row : model.curved) {
    for (Entry& entry : row.linear.entries) entry.value *= flips[entry.column];
    row.direction = select(model.frame.direction, row.support());
  }
}

}  // namespace drmax
