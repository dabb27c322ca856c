#include "driver/run.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "driver/help.h"
#include "driver/outputs.h"
#include "driver/signals.h"
#include "nlreader/input_file.h"
#include "solver/base/words.h"
#include "solver/output/log.h"
#include "solver/output/status.h"

namespace drmax::driver {
namespace {

enum ExitStatus : std::uint8_t { kSuccess, kFailure, kBadInput, kLimit, kInfeasible, kUnbounded, kRefused };

// The bits of the option wantsol.
constexpr int kPrintVariables = 2;
constexpr int kPrintDuals = 4;
constexpr int kOmitMessage = 8;

constexpr std::size_t kMostVariablesShown = 40;

ExitStatus exit_status(const Result& result) {
  if (result.status == Status::kFailed) return kFailure;
  if (result.status == Status::kBadInput) return kBadInput;
  const int hundreds = result_code(result) / 100;
  return hundreds == 0   ? kSuccess
         : hundreds == 2 ? kInfeasible
         : hundreds == 3 ? kUnbounded
         : hundreds == 4 ? kLimit
                         : kRefused;
}

void print(std::string_view text, int descriptor = STDOUT_FILENO) {
  std::fflush(stdout);  // what an imported function has printed comes first
  write_all(descriptor, text);
}

// One solve, from the command to the exit status.
class Run {
 public:
  explicit Run(const Command& command)
      : command_(command),
        options_(command.options),
        outputs_(command),
        log_([this](std::string_view lines) { show(lines, options_.outlev > 0); }, options_.outlev > 1) {}

  int solve(const Hooks& hooks) {
    log_.banner();
    if (command_.echo) log_.options(options_);
    if (!command_.error.empty()) return give_up(Status::kBadInput, command_.error);
    if (!outputs_.errors().empty()) return stop_before_search();
    try {
      return finish(nl::solve_file(command_.model, options_, log_.attach(hooks)));
    } catch (const std::exception& error) {
      return give_up(Status::kFailed, fmt::format("A fault in drmax: {}", error.what()));
    } catch (...) {
      return give_up(Status::kFailed, "A library has thrown an exception of its own.");
    }
  }

  int give_up(Status status, const std::string& reason) {
    return finish(nl::answer_unsolved(command_.model, empty_result(status, reason)));
  }

 private:
  int stop_before_search() {
    const std::string model = nl::model_path(command_.model);
    errors_told_ = 1;
    // A wrong folder in the model's path is no fault of the .sol beside it.
    if (access(model.c_str(), F_OK) != 0) return give_up(Status::kBadInput, fmt::format("There is no file {}.", model));
    return give_up(Status::kFailed, outputs_.errors()[0]);
  }

  int finish(const nl::Answer& answer) {
    outputs_.write(answer);
    log_.summary(answer.result);
    show_message(answer.result);
    show_values(answer);
    const std::vector<std::string>& errors = outputs_.errors();
    for (std::size_t k = errors_told_; k < errors.size(); ++k)
      print("drmax: " + printable(errors[k]) + "\n", STDERR_FILENO);
    if (command_.reads_sol()) return outputs_.wrote_sol() ? kSuccess : kFailure;
    return errors.size() > errors_told_ ? kFailure : exit_status(answer.result);
  }

  [[nodiscard]] bool answer_is_lost() const { return outputs_.errors().size() > errors_told_ && !outputs_.wrote_sol(); }

  // AMPL prints the message itself. But Pyomo hides that of a refusal, so it is always printed.
  void show_message(const Result& result) {
    const std::string message = result_message(result, options_) + "\n";
    const ExitStatus status = exit_status(result);
    const bool is_error = status == kFailure || status == kBadInput;
    const bool wanted =
        answer_is_lost() || (command_.ampl ? options_.outlev > 0 : (options_.wantsol & kOmitMessage) == 0);
    outputs_.log(message);
    if (is_error || status == kRefused || wanted) print(message, is_error ? STDERR_FILENO : STDOUT_FILENO);
  }

  void show_values(const nl::Answer& answer) {
    const int wanted = command_.ampl ? 0 : options_.wantsol;
    const bool all = answer_is_lost() || (wanted & kPrintVariables) != 0 || options_.outlev > 1;
    if (all || !command_.ampl) {
      show(value_table("variable", "value", answer.legend.variables, answer.result.x,
                       all ? SIZE_MAX : kMostVariablesShown),
           all || options_.outlev > 0);
    }
    if ((wanted & kPrintDuals) != 0) show(value_table("row", "dual", answer.legend.rows, answer.result.duals), true);
  }

  void show(std::string_view lines, bool on_screen) {
    outputs_.log(lines);
    if (on_screen) print(lines);
  }

  const Command& command_;
  const Options& options_;
  Outputs outputs_;
  Log log_;
  std::size_t errors_told_ = 0;
};

std::atomic<Run*> unfinished_run = nullptr;

// Fortran's STOP and some imported functions end the process, often with status 0, which would pass for "optimal".
void answer_early_exit() {
  Run* run = unfinished_run.exchange(nullptr);
  if (run != nullptr) _exit(run->give_up(Status::kFailed, "An imported function or a library has ended the process."));
}

int solve(const Command& command) {
  const Hooks hooks{.interrupt = &catch_signals(), .start = std::chrono::steady_clock::now()};
  Run run(command);
  unfinished_run = &run;
  std::atexit(answer_early_exit);
  const int status = run.solve(hooks);
  unfinished_run = nullptr;
  return status;
}

}  // namespace

int run(const Command& command) {
  using enum Command::Action;
  if (command.action != kSolve) {
    print(command.action == kShowVersion ? version_text()
          : command.action == kShowUsage ? usage_text()
                                         : options_text());
    return kSuccess;
  }
  if (!command.model.empty()) return solve(command);
  print(command.error.empty() ? usage_text() : "drmax: " + command.error + "\n", STDERR_FILENO);
  return kBadInput;
}

}  // namespace drmax::driver
