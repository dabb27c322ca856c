#include "nlreader/sol_file.h"

#include <fmt/format.h>

#include "solver/base/numbers.h"
#include "solver/output/status.h"

namespace drmax::nl {
namespace {

std::string spelt(double value) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value > 0 ? "Infinity" : "-Infinity";
  return fmt::to_string(value + 0.0);
}

std::string options_and_sizes(const Header& header, const Vector& duals, const Vector& x) {
  const bool tolerance = header.has_bound_tolerance();  // it counts as two options
  std::string text =
      fmt::format("Options\n{}\n{}\n{}\n{}\n{}\n{}\n", header.options.size() + (tolerance ? 2 : 0),
                  fmt::join(header.options, "\n"), header.rows, duals.size(), header.variables, x.size());
  return tolerance ? text + spelt(header.bound_tolerance) + "\n" : text;
}

std::string suffix(std::string_view name, double value, std::optional<int> objective) {
  constexpr int kRealOnObjective = 6;
  constexpr int kRealOnProblem = 7;
  const auto section = [&](int kind, int index) {
    return fmt::format("suffix {} 1 {} 0 0\n{}\n{} {}\n", kind, name.size() + 1, name, index, spelt(value));
  };
  return (objective ? section(kRealOnObjective, *objective) : "") + section(kRealOnProblem, 0);
}

std::string code_and_suffixes(const Answer& answer, const Header& header, const Options& options) {
  const Result& result = answer.result;
  const bool has_objective = options.objno >= 1 && options.objno <= header.objectives;
  const auto objective = has_objective ? std::optional(options.objno - 1) : std::nullopt;
  std::string text = fmt::format("objno {} {}\n", objective.value_or(0), result_code(result));
  if (!answer.legend.sense) return text;
  const double no_bound = *answer.legend.sense == Sense::kMaximize ? kInfinity : -kInfinity;
  const std::optional<double> gap = gap_of(result);
  if (options.bestbound != 0) text += suffix("bestbound", result.bound.value_or(no_bound), objective);
  if ((options.return_mipgap & 1) != 0) text += suffix("relmipgap", gap.value_or(kInfinity), objective);
  if ((options.return_mipgap & 2) != 0) {
    text += suffix("absmipgap", gap ? std::abs(*result.bound - *result.objective) : kInfinity, objective);
  }
  return text;
}

}  // namespace

std::string sol_text(const Answer& answer, const Options& options, bool for_ampl) {
  const Header header = answer.header.value_or(Header{});
  const bool bare = !for_ampl && !header.wants_suffixes;
  Vector duals = answer.result.duals;
  Vector x = answer.result.x;
  if (bare) {
    duals.resize(header.rows, kNaN);
    x.resize(header.variables, kNaN);
  }
  std::string text = result_message(answer.result, options) + "\n\n" + options_and_sizes(header, duals, x);
  for (const double value : duals) text += spelt(value) + "\n";
  for (const double value : x) text += spelt(value) + "\n";
  return bare ? text : text + code_and_suffixes(answer, header, options);
}

}  // namespace drmax::nl
