#include "python/binding/model.h"

#include <algorithm>

#include "solver/expression/known_call.h"
#include "solver/output/status.h"

namespace drmax::python {
namespace {

// The solver holds locks while it calls an objective, and a second solve on the same thread would wait for them.
thread_local bool within_objective = false;

struct WithinObjective {
  WithinObjective() { within_objective = true; }
  ~WithinObjective() { within_objective = false; }
};

}  // namespace

template <typename... Arguments>
double Model::evaluate(nb::handle function, std::span<const double> x, std::span<double> gradient, Arguments... first) {
  const WithinObjective within;
  return interpreter_.call([&] {
    const nb::object answer = function(first..., to_array(x));
    if (!answer[1].is_none()) std::copy_n(nb::cast<Array<double>>(answer[1]).data(), gradient.size(), gradient.begin());
    return nb::cast<double>(answer[0]);
  });
}

Model::Model(bool minimize, bool values_only, const Array<double>& lower, const Array<double>& upper,
             const Array<bool>& integer, const std::optional<Array<double>>& start) {
  Problem& problem = source_.emplace<Problem>();
  problem.sense = minimize ? Sense::kMinimize : Sense::kMaximize;
  for (std::size_t i = 0; i < lower.size(); ++i) {
    problem.variables.push_back({.lower = lower(i), .upper = upper(i), .integer = integer(i)});
    if (start) problem.variables.back().start = (*start)(i);
  }
  problem.values_only = values_only;
}

Objective Model::callable(nb::handle function) {
  functions_.push_back(nb::borrow(function));
  return [this, function](std::span<const double> x, std::span<double> gradient) {
    return evaluate(function, x, gradient);
  };
}

void Model::add_function(nb::handle function, const std::optional<Array<std::ptrdiff_t>>& columns) {
  auto& problem = std::get<Problem>(source_);
  if (columns) {
    problem.summands.push_back({callable(function), {columns->data(), columns->data() + columns->size()}});
  } else {
    problem.objective = callable(function);
  }
}

void Model::set_formula(const Array<std::uint8_t>& ops, const Array<std::int32_t>& counts,
                        const Array<std::int32_t>& operands, const Array<double>& numbers, NodeId root) {
  const std::shared_ptr<Formula> formula = formula_of(ops, counts, operands, numbers, calls_);
  formula->root = root;
  formula->known_calls = known_calls_;
  auto& problem = std::get<Problem>(source_);
  problem.formula = formula;
  problem.objective = function_with_calls(formula, calls_);
}

void Model::add_call(NodeId node, nb::handle function) { (*calls_)[node] = callable(function); }

void Model::add_known_call(NodeId node, std::shared_ptr<const KnownCall> call) {
  (*calls_)[node] = [call](Point x, std::span<double> gradient) { return call->evaluate(x, gradient); };
  known_calls_[node] = std::move(call);
}

void Model::set_names(const std::vector<std::string>& variables, const std::vector<std::string>& rows) {
  auto& problem = std::get<Problem>(source_);
  for (std::size_t i = 0; i < variables.size(); ++i) problem.variables.at(i).name = variables[i];
  for (std::size_t k = 0; k < rows.size(); ++k) problem.rows.at(k).name = rows[k];
}

void Model::add_rows(const Array<std::ptrdiff_t>& row, const Array<std::ptrdiff_t>& column, const Array<double>& value,
                     const Array<double>& lower, const Array<double>& upper, nb::handle function) {
  std::vector<Row>& rows = std::get<Problem>(source_).rows;
  const std::size_t first = rows.size();
  for (std::size_t r = 0; r < lower.size(); ++r) rows.push_back({.lower = lower(r), .upper = upper(r)});
  for (std::size_t k = 0; k < value.size(); ++k) {
    rows.at(first + row(k)).entries.push_back({static_cast<int>(column(k)), value(k)});
  }
  if (function.is_none()) return;
  functions_.push_back(nb::borrow(function));
  for (std::size_t r = 0; r < lower.size(); ++r) {
    const auto call = [this, function, r](std::span<const double> x, std::span<double> gradient) {
      return evaluate(function, x, gradient, r);
    };
    std::get<Problem>(source_).row_functions.push_back({static_cast<int>(first + r), call});
  }
}

nl::Answer Model::solve(const Options& options, const Hooks& hooks, const nl::Solver& solver) {
  if (within_objective) throw std::runtime_error("drmax cannot be called from within an objective; use a subprocess");
  if (const auto* file = std::get_if<File>(&source_)) {
    return nl::solve_file(file->path, options, hooks, solver, {file->library});
  }
  const Problem& problem = std::get<Problem>(source_);
  return {solver(problem, options, hooks), legend_of(problem)};
}

Problem Model::problem(const Options& options) {
  std::optional<Problem> kept;
  const nl::Answer answer = solve(options, {}, [&](const Problem& problem, const Options&, const Hooks&) {
    kept = problem;
    return empty_result(Status::kInterrupted, "");
  });
  if (!kept) throw InputError(answer.result.reason);
  return *std::move(kept);
}

}  // namespace drmax::python
