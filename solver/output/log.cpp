#include "solver/output/log.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "solver/base/gap.h"
#include "solver/base/words.h"
#include "solver/options/option_table.h"
#include "solver/output/status.h"

namespace drmax {
namespace {

constexpr std::string_view kRow = "{:>9}{:>12}{:>10}{:>13}{:>18}{:>18}{:>10}\n";

std::string value_cell(std::optional<double> value) { return value ? fmt::format("{:.10g}", *value + 0.0) : "-"; }

std::string gap_cell(const Progress& progress) {
  const double gap =
      progress.objective && progress.bound ? relative_gap(*progress.objective, *progress.bound) : kInfinity;
  return gap < 100 ? fmt::format("{:.3f}%", 100 * gap) : "-";
}

// Rows come each second at first, and thin out to one a minute.
double seconds_between_rows(double seconds) { return std::clamp(seconds / 10, 1.0, 60.0); }

}  // namespace

void Log::banner() { sink_(fmt::format("{}\n", kBanner)); }

void Log::options(const Options& options) {
  const std::vector<std::string> changed = changed_options(options);
  if (!changed.empty()) note(fmt::format("Options: {}", fmt::join(changed, " ")));
}

void Log::note(std::string_view text) { sink_(printable(text) + "\n"); }

void Log::progress(const Progress& progress) {
  if (!progress.objective && !progress.bound && progress.seconds < seconds_between_rows(0)) return;
  const bool due = !last_row_ || detailed_ || value_cell(progress.objective) != value_cell(last_row_->objective) ||
                   progress.seconds >= last_row_->seconds + seconds_between_rows(progress.seconds);
  if (due) add_row(progress);
}

void Log::add_row(const Progress& progress) {
  if (!last_row_)
    sink_("\n" + fmt::format(kRow, "seconds", "nodes", "open", "evaluations", "objective", "bound", "gap"));
  sink_(fmt::format(kRow, fmt::format("{:.2f}", progress.seconds), progress.nodes, progress.open_nodes,
                    progress.evaluations, value_cell(progress.objective), value_cell(progress.bound),
                    gap_cell(progress)));
  last_row_ = progress;
}

void Log::summary(const Result& result) {
  if (result.evaluations == 0 && !last_row_) return;
  if (result.bound && (!last_row_ || result.bound != last_row_->bound || result.nodes != last_row_->nodes)) {
    const bool goes_on = result.status != Status::kOptimal && !result.trace.empty();
    add_row({result.seconds, result.nodes, goes_on ? result.trace.back().open_nodes : 0, result.evaluations,
             result.objective, result.bound});
  }
  std::string line = fmt::format("\n{}, {}, {:.3f} seconds", counted(result.nodes, "node"),
                                 counted(result.evaluations, "evaluation"), result.seconds);
  if (!result.x.empty()) line += fmt::format("; largest violation of a row {:.2g}", result.violation);
  sink_(line + "\n");
}

Hooks Log::attach(Hooks hooks) {
  hooks.progress = [this, next = std::move(hooks.progress)](const Progress& state) {
    progress(state);
    return !next || next(state);
  };
  hooks.note = [this, next = std::move(hooks.note)](std::string_view text) {
    note(text);
    if (next) next(text);
  };
  return hooks;
}

std::string describe_problem(const Problem& problem) {
  const auto integers = std::ranges::count_if(problem.variables, &Variable::integer);
  return fmt::format("{} over {}{} and {}.", problem.sense == Sense::kMaximize ? "Maximising" : "Minimising",
                     counted(problem.variables.size(), "variable"),
                     integers > 0 ? fmt::format(" ({} integer)", integers) : "", counted(problem.rows.size(), "row"));
}

std::string value_table(std::string_view name_heading, std::string_view value_heading,
                        std::span<const std::string> names, std::span<const double> values, std::size_t most_lines) {
  constexpr std::size_t kWidestColumn = 40;
  if (values.empty()) return "";
  std::vector<int> shown;
  std::size_t width = name_heading.size();
  std::size_t zeros = 0;
  for (int i = 0; i < values.size(); ++i) {
    if (values.size() > most_lines && values[i] == 0) {
      ++zeros;
    } else if (shown.size() < most_lines) {
      shown.push_back(i);
      width = std::max(width, std::min(names[i].size(), kWidestColumn));
    }
  }
  std::string table = fmt::format("\n{:<{}}  {}\n", name_heading, width, value_heading);
  for (const int i : shown) table += fmt::format("{:<{}}  {}\n", printable(names[i]), width, values[i] + 0.0);
  if (shown.size() < values.size()) {
    table +=
        fmt::format("({} not shown, of which {} are 0; outlev=2 shows all)\n", values.size() - shown.size(), zeros);
  }
  return table;
}

}  // namespace drmax
