#include "nlreader/solve_file.h"

#include <fmt/format.h>

#include <utility>

#include "nlreader/asl_objective.h"
#include "nlreader/derivative_check.h"
#include "nlreader/input_file.h"
#include "nlreader/model.h"
#include "nlreader/segments.h"
#include "nlreader/size_limits.h"
#include "solver/expression/evaluator/plain.h"
#include "solver/expression/excerpt.h"
#include "solver/options/option_table.h"
#include "solver/output/log.h"
#include "solver/output/status.h"

namespace drmax::nl {
namespace {

Objective callable(std::shared_ptr<AslObjective> function) {
  return
      [function = std::move(function)](Point x, std::span<double> gradient) { return function->evaluate(x, gradient); };
}

// One model's way from its file to its answer. Each step may throw, and leaves in `answer` what is known by then.
class Job {
 public:
  Job(const Options& options, const Hooks& hooks, Limits& limits, Answer& answer)
      : options_(options), hooks_(hooks), limits_(limits), answer_(answer) {}

  void read(const std::string& path) {
    Contents contents = read_contents(path);
    read_names(path, contents, limits_, hooks_.note);
    for (const Variable& variable : contents.variables) answer_.legend.variables.push_back(variable.name);
    for (const Contents::Constraint& row : contents.rows) answer_.legend.rows.push_back(row.name);
    const Contents::Goal goal = chosen_objective(contents, options_, hooks_.note);
    answer_.legend.sense = goal.sense;
    problem_ = make_problem(contents, goal, hooks_.note);
    expressions_ = std::move(contents.expressions);
    limits_.check();
    hooks_.note(describe_problem(problem_));
  }

  void load_functions(const std::vector<std::string>& libraries) {
    calls_ = std::make_shared<const Calls>(std::move(expressions_.calls));
    expressions_.formula->evaluator = [calls = calls_, libraries](const Formula& formula, int variables) {
      const int padded = std::max(variables, 1);  // ASL needs a variable, even for a call with constant arguments
      Objective f = callable(std::make_shared<AslObjective>(asl_input(formula, *calls, padded), libraries, Limits()));
      return variables > 0 ? f : [f](Point, std::span<double>) { return f(Vector{0}, {}); };
    };
    // To load a large formula into ASL would take longer than many solves do, and it may be too deep for ASL.
    problem_.objective = calls_->by_node.empty() && expressions_.graph().size() > kMostNestingInBranch
                             ? function_of(problem_.formula, static_cast<int>(problem_.variables.size()))
                             : callable(load(*problem_.formula, problem_.variables, libraries));
    for (const RowFunction& row : problem_.row_functions) {
      if (calls_->by_node.empty() || !has_opaque_part(expressions_.graph(), row.node)) continue;
      const Excerpt part = excerpt(*problem_.formula, row.node);
      load(*part.formula, part.support.empty() ? std::vector<Variable>(1) : select(problem_.variables, part.support),
           libraries);
    }
  }

  void solve_with(const Solver& solver) {
    Options options = options_;
    options.evallim =
        std::max(0.0, options.evallim - static_cast<double>(limits_.evaluations() + std::ssize(checked_)));
    Result& result = answer_.result = solver(problem_, options, hooks_);
    if (result.status != Status::kOptimal) return;
    try {
      for (const auto& [function, point] : checked_) {
        ++result.evaluations;
        function->evaluate(point, {});
      }
    } catch (const ObjectiveError& error) {
      withdraw(result, error.what());
    }
  }

 private:
  Contents read_contents(const std::string& path) {
    Tokens tokens(read_bytes(path, limits_), path);
    answer_.header = read_header(tokens);
    Contents contents = read_segments(tokens, *answer_.header, limits_);
    for (const std::string& warning : contents.warnings) hooks_.note(warning);
    if (tokens.lacked_last_newline()) {
      hooks_.note(fmt::format("Warning: the last line of {} has no newline, so the file may be cut short.", path));
    }
    return contents;
  }

  // Hands a formula to ASL. Its calls of the shipped functions become known to the solver, and the others are checked.
  std::shared_ptr<AslObjective> load(const Formula& formula, std::span<const Variable> variables,
                                     const std::vector<std::string>& libraries) {
    const AslInput input = asl_input(formula, *calls_, static_cast<int>(variables.size()));
    auto function = std::make_shared<AslObjective>(input, libraries, limits_);
    const auto& known = function->imported_functions().known;
    for (NodeId id = 0; id < formula.graph.size() && !known.empty(); ++id) {
      const NodeId origin = formula.graph.op(id) == Op::kOpaque ? formula.graph.origin(id) : -1;
      if (const auto call = origin < 0 ? known.end() : known.find(&calls_->by_node.at(origin)); call != known.end())
        expressions_.formula->known_calls[origin] = call->second;
    }
    if (known.size() == input.calls.size()) return function;
    Vector point = point_without_derivatives(*function, variables, limits_);
    problem_.values_only = problem_.values_only || !point.empty();
    if (point.empty() && options_.check != 0) point = check_derivatives(*function, variables, options_.seed, limits_);
    if (!point.empty()) checked_.emplace_back(function, std::move(point));
    return function;
  }

  static void withdraw(Result& result, const char* reason) {
    result.status = Status::kObjectiveFailed;
    result.reason = reason;
    result.bound.reset();
    if (result.x.empty()) result.objective.reset();
    for (Progress& step : result.trace) step.bound.reset();
  }

  const Options& options_;
  const Hooks& hooks_;
  Limits& limits_;
  Answer& answer_;
  Problem problem_;
  Expressions expressions_;
  std::shared_ptr<const Calls> calls_;  // shared with the evaluator, which may outlive the job
  // What has imported functions, and where they were first called.
  std::vector<std::pair<std::shared_ptr<AslObjective>, Vector>> checked_;
};

std::optional<Header> peek_header(const std::string& path) {
  constexpr std::size_t kLongestHeader = 1 << 14;
  try {
    const Limits patience({.timelim = 0.1}, {});
    Tokens tokens(read_bytes(path, patience, kLongestHeader), path);
    return read_header(tokens);
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const Halt&) {
    return std::nullopt;
  }
}

}  // namespace

Answer solve_file(const std::string& path, const Options& options, Hooks hooks, const Solver& solver,
                  const std::vector<std::string>& libraries) {
  if (!hooks.start) hooks.start = std::chrono::steady_clock::now();
  if (!hooks.note) hooks.note = [](std::string_view) {};
  Limits limits(options, hooks);
  Answer answer;
  try {
    validate(options);
    Job job(options, hooks, limits, answer);
    job.read(model_path(path));
    job.load_functions(libraries);
    job.solve_with(solver);
  } catch (const Halt& halt) {
    answer.result = empty_result(halt.status, halt.reason);
  } catch (const InputError& error) {
    answer.result = empty_result(Status::kBadInput, error.what());
  } catch (const ObjectiveError& error) {
    answer.result = empty_result(Status::kObjectiveFailed, error.what());
  } catch (const std::bad_alloc&) {
    answer.result = empty_result(Status::kMemoryLimit, "The system has no more memory to give.");
  }
  if (!answer.header) answer.header = peek_header(model_path(path));
  answer.result.evaluations += limits.evaluations();
  for (Progress& step : answer.result.trace) step.evaluations += limits.evaluations();
  answer.result.seconds = limits.seconds();
  return answer;
}

Answer answer_unsolved(const std::string& path, Result result) {
  return {.result = std::move(result), .header = peek_header(model_path(path))};
}

}  // namespace drmax::nl
