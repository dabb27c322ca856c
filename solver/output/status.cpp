#include "solver/output/status.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "solver/base/gap.h"
#include "solver/base/words.h"

namespace drmax {
namespace {

struct Outcome {
  Status status;
  std::string_view name;
  int code_with_point;
  int code_without_point;
  std::string_view phrase;
};

constexpr std::array kOutcomes{
    Outcome{Status::kOptimal, "optimal", 0, 0, "optimal solution"},
    Outcome{Status::kInfeasible, "infeasible", 200, 200, "infeasible problem"},
    Outcome{Status::kUnbounded, "unbounded", 300, 300, "unbounded problem"},
    Outcome{Status::kInterrupted, "interrupted", 401, 471, "interrupted"},
    Outcome{Status::kTimeLimit, "time_limit", 402, 472, "time limit"},
    Outcome{Status::kEvaluationLimit, "evaluation_limit", 403, 473, "evaluation limit"},
    Outcome{Status::kNodeLimit, "node_limit", 404, 474, "node limit"},
    Outcome{Status::kStalled, "stalled", 405, 475, "stalled with a gap left"},
    Outcome{Status::kMemoryLimit, "memory_limit", 410, 480, "memory limit"},
    Outcome{Status::kFailed, "failed", 500, 500, "failure"},
    Outcome{Status::kBadInput, "bad_input", 510, 510, "bad input"},
    Outcome{Status::kUnsupported, "unsupported", 520, 520, "refused, not supported"},
    Outcome{Status::kOutsideClass, "outside_class", 530, 530, "refused, outside the class"},
    Outcome{Status::kObjectiveFailed, "objective_failed", 540, 540, "refused, the objective failed"},
};

const Outcome& outcome_of(Status status) { return *std::ranges::find(kOutcomes, status, &Outcome::status); }

std::string headline(const Result& result) {
  const Outcome& outcome = outcome_of(result.status);
  std::string line = fmt::format("{}: {}", kBanner, outcome.phrase);
  if (outcome.code_with_point != outcome.code_without_point) {
    // JuMP knows a time limit by the words "time limit, feasible solution".
    line += result.x.empty() ? ", without a feasible point" : ", feasible solution";
  }
  if (result.objective) line += fmt::format("; objective {}", *result.objective + 0.0);
  return line;
}

const char* ground_of(const Result& result) {
  return result.assumption == Assumption::kProved    ? "a proof"
         : result.assumption == Assumption::kSampled ? "a sampled check"
                                                     : "the unchecked assumption";
}

std::string footing(const Result& result) {
  const char* ground = ground_of(result);
  if (result.nonlinear_rows == 0) return fmt::format("rests on {} of the objective's class", ground);
  return fmt::format("rests on {} of the class of the objective and {}", ground,
                     counted(result.nonlinear_rows, "nonlinear row"));
}

}  // namespace

std::string_view status_name(Status status) { return outcome_of(status).name; }

std::string_view assumption_name(Assumption assumption) {
  return assumption == Assumption::kProved ? "proved" : assumption == Assumption::kSampled ? "sampled" : "unchecked";
}

std::string_view class_name(const Result& result) {
  return result.general ? "general" : result.concave ? "concave" : "dr-submodular";
}

int result_code(const Result& result) {
  const Outcome& outcome = outcome_of(result.status);
  return result.x.empty() ? outcome.code_without_point : outcome.code_with_point;
}

std::optional<double> gap_of(const Result& result) {
  if (!result.objective || !result.bound) return std::nullopt;
  return relative_gap(*result.objective, *result.bound);
}

std::string result_message(const Result& result, const Options& options) {
  constexpr int kLeaveOutGap = 4;
  std::string message = headline(result);
  if (!result.reason.empty())
    message += "\n" + printable(fmt::format("{}", fmt::join(split(result.reason, '\n'), " ")));
  if (result.status == Status::kInfeasible && result.nonlinear_rows > 0)
    message += fmt::format("\nThat {}.", footing(result));
  if (!result.bound) return message;
  message += fmt::format("\nbound {}", *result.bound + 0.0);
  if (const auto gap = gap_of(result); gap && (options.return_mipgap & kLeaveOutGap) == 0) {
    message += fmt::format(", absolute gap {}, relative gap {}", std::abs(*result.bound - *result.objective), *gap);
  }
  if (result.general && result.assumption == Assumption::kProved)
    return message + "\nThe bound is proved from the formulas, and needs no class.";
  if (result.general)
    return message + fmt::format("\nThe bound rests on the formulas, and on {} of the class of what has none.",
                                 ground_of(result));
  if (result.nonlinear_rows > 0) return message + fmt::format("\nThe bound {}.", footing(result));
  message += fmt::format("\nThe bound {}: {}", footing(result), result.concave ? "concave" : "DR-submodular");
  if (!result.reflected.empty())
    message += fmt::format(" with {} reflected", counted(result.reflected.size(), "variable"));
  return message + ".";
}

Result empty_result(Status status, std::string reason) { return {.status = status, .reason = std::move(reason)}; }

}  // namespace drmax
