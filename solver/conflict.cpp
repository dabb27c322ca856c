// Junker's QuickXplain, first over the rows and then over the bounds. A member is left out only after a solve has shown
// the rest to be infeasible, so a solve that fails or stops early makes the set larger, and never false.
#include "solver/conflict.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solver/base/numbers.h"
#include "solver/base/words.h"
#include "solver/expression/excerpt.h"
#include "solver/model/problem.h"
#include "solver/session.h"

namespace drmax {
namespace {

constexpr double kLeastSeconds = 2;
constexpr double kTimesTheSolve = 5;
constexpr double kNodes = 2000;
constexpr std::size_t kMostNames = 8;

using Members = std::vector<int>;

Members joined(Members members, std::span<const int> more) {
  members.insert(members.end(), more.begin(), more.end());
  return members;
}

// A part of the candidates that is infeasible together with `kept`, as all of them are.
Members needed(const Members& kept, std::span<const int> candidates, bool has_grown,
               const std::function<bool(const Members&)>& is_infeasible) {
  if (candidates.empty() || (has_grown && is_infeasible(kept))) return {};
  if (candidates.size() == 1) return {candidates[0]};
  const auto first = candidates.first(candidates.size() / 2);
  const Members of_second = needed(joined(kept, first), candidates.subspan(first.size()), true, is_infeasible);
  return joined(needed(joined(kept, of_second), first, !of_second.empty(), is_infeasible), of_second);
}

class Finder {
 public:
  Finder(const Problem& problem, const Options& options, Limits& limits)
      : problem_(problem),
        options_(options),
        limits_(limits),
        last_second_(limits.seconds() +
                     std::min(limits.seconds_left(), kLeastSeconds + kTimesTheSolve * limits.seconds())),
        function_of_row_(problem.rows.size()) {
    for (const RowFunction& part : problem.row_functions) function_of_row_[part.row] = &part;
    if (!problem.formula) return;
    formula_ = std::make_shared<Formula>(*problem.formula);
    formula_->root = formula_->graph.constant(0);
    formula_->reported.clear();
  }

  // Bound 2 i is the lower one of variable i, and 2 i + 1 its upper one.
  Conflict run() {
    Members rows(problem_.rows.size());
    Members bounds(2 * problem_.variables.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::iota(bounds.begin(), bounds.end(), 0);
    std::erase_if(bounds, [&](int b) {
      return std::isinf(b % 2 == 0 ? problem_.variables[b / 2].lower : problem_.variables[b / 2].upper);
    });
    if (!is_infeasible(rows, bounds)) return {};
    rows = needed({}, rows, true, [&](const Members& some) { return is_infeasible(some, bounds); });

    // A function with no formula is never called outside its bounds.
    std::vector<bool> is_used(problem_.variables.size(), rows.empty() || (formula_ && !formula_->sets.empty()));
    std::vector<bool> is_guarded(problem_.variables.size());
    for (const int r : rows) {
      for (const Entry& entry : problem_.rows[r].entries) is_used[entry.column] = true;
      const RowFunction* part = function_of_row_[r];
      if (part == nullptr) continue;
      const bool is_opaque = !formula_ || has_opaque_part(formula_->graph, part->node);
      for (const int i : support_of_row(*part)) (is_opaque ? is_guarded : is_used)[i] = true;
    }
    Members guarded;
    std::ranges::copy_if(bounds, std::back_inserter(guarded), [&](int b) { return is_guarded[b / 2]; });
    std::erase_if(bounds, [&](int b) { return is_guarded[b / 2] || !is_used[b / 2]; });
    bounds =
        joined(needed(guarded, bounds, true, [&](const Members& some) { return is_infeasible(rows, some); }), guarded);

    Conflict conflict{std::move(rows)};
    std::ranges::sort(bounds);
    for (const int b : bounds) (b % 2 == 0 ? conflict.lower_bounds : conflict.upper_bounds).push_back(b / 2);
    return conflict;
  }

 private:
  [[nodiscard]] Members support_of_row(const RowFunction& part) const {
    if (formula_) return support_of(formula_->graph, part.node);
    Members all(part.columns.empty() ? problem_.variables.size() : 0);
    std::iota(all.begin(), all.end(), 0);
    return joined(all, part.columns);
  }

  bool is_infeasible(const Members& rows, const Members& bounds) {
    const double seconds = last_second_ - limits_.seconds();
    if (seconds <= 0 || limits_.reached()) return false;
    Problem part{.objective = [](Point, std::span<double> gradient) { return std::ranges::fill(gradient, 0), 0.0; },
                 .formula = formula_,
                 .values_only = problem_.values_only};
    for (const Variable& variable : problem_.variables)
      part.variables.push_back({.lower = -kInfinity, .integer = variable.integer, .slope = 0});
    for (const int b : bounds) {
      const Variable& variable = problem_.variables[b / 2];
      b % 2 == 0 ? part.variables[b / 2].lower = variable.lower : part.variables[b / 2].upper = variable.upper;
    }
    for (const int r : rows) {
      if (const RowFunction* function = function_of_row_[r])
        part.row_functions.emplace_back(*function).row = static_cast<int>(part.rows.size());
      part.rows.push_back(problem_.rows[r]);
    }
    const Options options{.feastol = options_.feastol,
                          .timelim = seconds,
                          .nodelim = kNodes,
                          .evallim = part.row_functions.empty() ? kInfinity : std::max(0.0, limits_.evaluations_left()),
                          .check = options_.check,
                          .structure = options_.structure,
                          .relax = options_.relax,
                          .threads = 1};
    const Result result =
        solve_without_conflict(part, options, {.progress = [&](const Progress&) { return !limits_.reached(); }});
    if (!part.row_functions.empty()) limits_.count(result.evaluations);
    return result.status == Status::kInfeasible;
  }

  const Problem& problem_;
  const Options& options_;
  Limits& limits_;
  double last_second_;
  std::vector<const RowFunction*> function_of_row_;
  std::shared_ptr<Formula> formula_;  // with the objective 0
};

}  // namespace

Conflict find_conflict(const Problem& problem, const Options& options, Limits& limits) {
  return Finder(problem, options, limits).run();
}

std::string describe(const Conflict& conflict, const Problem& problem) {
  std::vector<std::string> parts;
  const auto add = [&](const Members& members, std::string_view noun, std::string_view link, auto name) {
    if (members.empty()) return;
    std::vector<std::string> names;
    for (const int k : members) names.push_back(name(problem, k));
    parts.push_back(fmt::format("the {}{}{} {}", noun, members.size() > 1 ? "s" : "", link,
                                listed(std::move(names), ", ", kMostNames)));
  };
  add(conflict.rows, "row", "", name_of_row);
  add(conflict.lower_bounds, "lower bound", " of", name_of_variable);
  add(conflict.upper_bounds, "upper bound", " of", name_of_variable);
  return parts.empty() ? "" : fmt::format("No point meets all of these: {}.", fmt::join(parts, "; "));
}

}  // namespace drmax
