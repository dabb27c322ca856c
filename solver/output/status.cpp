#include "solver/output/status.h"

#include <fmt/format.h>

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

std::string_view footing(const Result& result) {
  if (result.assumption == Assumption::kProved) return "The bound rests on a proof of the objective's class";
  if (result.assumption == Assumption::kSampled) return "The bound rests on a sampled check of the objective's class";
  return "The bound rests on the unchecked assumption of the objective's class";
}

}  // namespace

std::string_view status_name(Status status) { return outcome_of(status).name; }

std::string_view assumption_name(Assumption assumption) {
  return assumption == Assumption::kProved ? "proved" : assumption == Assumption::kSampled ? "sampled" : "unchecked";
}

std::string_view class_name(const Result& result) { return result.concave ? "concave" : "dr-submodular"; }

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
  if (!result.bound) return message;
  message += fmt::format("\nbound {}", *result.bound + 0.0);
  if (const auto gap = gap_of(result); gap && (options.return_mipgap & kLeaveOutGap) == 0) {
    message += fmt::format(", absolute gap {}, relative gap {}", std::abs(*result.bound - *result.objective), *gap);
  }
  message += fmt::format("\n{}: {}", footing(result), result.concave ? "concave" : "DR-submodular");
  if (!result.reflected.empty())
    message += fmt::format(" with {} reflected", counted(result.reflected.size(), "variable"));
  return message + ".";
}

Result empty_result(Status status, std::string reason) { return {.status = status, .reason = std::move(reason)}; }

}  // namespace drmax
