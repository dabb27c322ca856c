#include "nlreader/solve_file.h"

#include <fmt/core.h>

#include <utility>

#include "nlreader/asl_objective.h"
#include "nlreader/derivative_check.h"
#include "nlreader/input_file.h"
#include "nlreader/model.h"
#include "nlreader/segments.h"
#include "solver/options/option_table.h"
#include "solver/output/log.h"
#include "solver/output/status.h"

namespace drmax::nl {
namespace {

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
    Contents::Goal goal = chosen_objective(contents, options_, hooks_.note);
    answer_.legend.sense = goal.sense;
    model_ = make_model(std::move(contents), std::move(goal), options_, limits_, hooks_.note);
    hooks_.note(describe_problem(model_.problem));
  }

  void load_objective(const std::vector<std::string>& libraries) {
    std::vector<NodeId> ceilings;
    for (const Epigraph& t : model_.epigraphs) {
      for (const Epigraph::Ceiling& ceiling : t.ceilings) ceilings.push_back(ceiling.tight_at);
    }
    const AslInput input = asl_input(model_.expressions, answer_.header->variables, ceilings);
    objective_ = std::make_shared<AslObjective>(input, ceilings.size(), libraries, limits_);
    model_.problem.objective = [objective = objective_](Point x, std::span<double> gradient) {
      return objective->evaluate(x, gradient);
    };
    if (input.functions == 0 || options_.check == 0) return;
    checked_point_ = check_derivatives(*objective_, model_.problem, options_.seed, limits_);
  }

  void solve_with(const Solver& solver) {
    Options options = options_;
    const int reserved = static_cast<int>(!model_.epigraphs.empty()) + static_cast<int>(!checked_point_.empty());
    options.evallim = std::max(0.0, options.evallim - static_cast<double>(limits_.evaluations() + reserved));
    Result& result = answer_.result = solver(model_.problem, options, hooks_);
    try {
      restore(result);
      if (result.status == Status::kOptimal && !checked_point_.empty()) evaluate(checked_point_);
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

  void evaluate(Point x) {
    ++answer_.result.evaluations;
    objective_->evaluate(x, {});
  }

  void restore(Result& result) {
    if (model_.epigraphs.empty()) return;
    if (!result.x.empty() && objective_->last_point() != result.x) {
      Vector x = std::exchange(result.x, {});  // it is no point of the file's model if the evaluation fails
      evaluate(x);
      result.x = std::move(x);
    }
    restore_epigraphs(model_.epigraphs, objective_->watched_values(), options_, result);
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
  Model model_;
  std::shared_ptr<AslObjective> objective_;
  Vector checked_point_;  // where the imported functions were first called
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
    job.load_objective(libraries);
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
