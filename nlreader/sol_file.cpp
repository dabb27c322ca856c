#include "nlreader/sol_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <map>

#include "solver/base/numbers.h"
#include "solver/base/words.h"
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

// With AMPL's numbers, but without their table of names, which JuMP would misread.
std::string iis_suffixes(const Conflict& conflict) {
  enum Membership { kLower = 1, kBoth = 2, kUpper = 3, kRow = 4 };
  std::array<std::map<int, int>, 2> by_kind;  // variables, then rows
  for (const int i : conflict.lower_bounds) by_kind[0][i] = kLower;
  for (const int i : conflict.upper_bounds)
    by_kind[0][i] = std::ranges::binary_search(conflict.lower_bounds, i) ? kBoth : kUpper;
  for (const int k : conflict.rows) by_kind[1][k] = kRow;
  std::string text;
  for (int kind = 0; kind < by_kind.size(); ++kind) {
    if (!by_kind[kind].empty()) text += fmt::format("suffix {} {} 4 0 0\niis\n", kind, by_kind[kind].size());
    for (const auto& [index, value] : by_kind[kind]) text += fmt::format("{} {}\n", index, value);
  }
  return text;
}

// JuMP would join its lines with nothing between them.
std::string in_one_line(std::string_view message) {
  std::string line;
  for (const std::string_view part : split(message, '\n')) {
    const bool is_sentence = !part.empty() && part[0] >= 'A' && part[0] <= 'Z';
    line += fmt::format("{}{}", line.empty() ? "" : line.ends_with('.') ? " " : is_sentence ? ". " : "; ", part);
  }
  return line;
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
  return text + iis_suffixes(result.conflict);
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
  std::string text = in_one_line(result_message(answer.result, options)) + "\n\n" + options_and_sizes(header, duals, x);
  for (const double value : duals) text += spelt(value) + "\n";
  for (const double value : x) text += spelt(value) + "\n";
  return bare ? text : text + code_and_suffixes(answer, header, options);
}

}  // namespace drmax::nl
