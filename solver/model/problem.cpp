#include "solver/model/problem.h"

#include <fmt/format.h>

#include <cmath>

namespace drmax {
namespace {

void validate(const Row& row, int k, std::size_t variables) {
  const auto refuse = [&](std::string_view fault) {
    throw InputError(fmt::format("row {} {}", row.name.empty() ? std::to_string(k) : row.name, fault));
  };
  if (std::isnan(row.lower) || std::isnan(row.upper)) refuse("has a side that is not a number; use infinity for none");
  for (const auto& [i, value] : row.entries) {
    if (i < 0 || i >= variables) refuse(fmt::format("names column {}; columns run from 0 to below {}", i, variables));
    if (!std::isfinite(value)) refuse("has a coefficient that is not finite; correct its data");
  }
}

void validate_row_functions(const Problem& problem) {
  std::vector<bool> taken(problem.rows.size());
  for (const RowFunction& part : problem.row_functions) {
    const auto refuse = [&](std::string_view fault) {
      throw InputError(fmt::format("the function of row {} {}", part.row, fault));
    };
    if (part.row < 0 || part.row >= taken.size()) refuse("has no row; add that row, with its sides, to Problem::rows");
    if (taken[part.row]) refuse("is given twice; add the two up in one function");
    taken[part.row] = true;
    if (problem.formula ? part.node < 0 : !part.function) refuse("is empty; set RowFunction::function");
    int least = 0;
    for (const int i : part.columns) {
      if (i < least || i >= problem.variables.size())
        refuse(fmt::format("names column {}; list them in ascending order, from 0 to below {}", i,
                           problem.variables.size()));
      least = i + 1;
    }
  }
}

void validate_summands(const Problem& problem) {
  if (problem.objective && !problem.summands.empty())
    throw InputError("the problem has both an objective and summands; make that objective one of the summands");
  for (std::size_t k = 0; k < problem.summands.size(); ++k) {
    const auto refuse = [&](std::string_view fault) { throw InputError(fmt::format("summand {} {}", k, fault)); };
    const Summand& summand = problem.summands[k];
    if (!summand.function) refuse("is empty; set Summand::function");
    if (summand.columns.empty()) refuse("has no variable; list its columns");
    for (const int i : summand.columns) {
      if (i < 0 || i >= problem.variables.size())
        refuse(fmt::format("names column {}; columns run from 0 to below {}", i, problem.variables.size()));
      if (problem.variables[i].slope)
        refuse(fmt::format("has the variable {}, which has a slope; give it no slope", name_of_variable(problem, i)));
    }
  }
}

}  // namespace

std::string name_of_variable(const Problem& problem, int i) {
  return problem.variables[i].name.empty() ? fmt::format("x[{}]", i) : problem.variables[i].name;
}

std::string name_of_row(const Problem& problem, int k) {
  return problem.rows[k].name.empty() ? fmt::format("row[{}]", k) : problem.rows[k].name;
}

void validate(const Problem& problem) {
  if (!problem.objective && problem.summands.empty())
    throw InputError("the problem has no objective; set Problem::objective");
  validate_summands(problem);
  for (int i = 0; i < problem.variables.size(); ++i) {
    const Variable& variable = problem.variables[i];
    if (std::isnan(variable.lower) || std::isnan(variable.upper)) {
      throw InputError(
          fmt::format("a bound of {} is not a number; use infinity for none", name_of_variable(problem, i)));
    }
    if (!std::isfinite(variable.slope.value_or(0))) {
      throw InputError(fmt::format("the coefficient of {} in the objective is not finite; correct it",
                                   name_of_variable(problem, i)));
    }
  }
  if (problem.variables.empty()) throw InputError("the problem has no variables; add one");
  for (int k = 0; k < problem.rows.size(); ++k) validate(problem.rows[k], k, problem.variables.size());
  validate_row_functions(problem);
}

}  // namespace drmax
