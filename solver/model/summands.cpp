#include "solver/model/summands.h"

#include "solver/base/indices.h"
#include "solver/base/numbers.h"

namespace drmax {

Objective sum_of(std::vector<const Summand*> summands, std::span<const int> support, std::vector<Entry> slopes) {
  std::vector<std::vector<int>> places;
  for (const Summand* summand : summands) {
    for (int& i : places.emplace_back(summand->columns)) i = place_in(support, i);
  }
  return [summands = std::move(summands), places = std::move(places), slopes = std::move(slopes)](
             Point x, std::span<double> gradient) {
    double value = 0;
    Vector sum(x.size());
    for (const auto& [i, slope] : slopes) value += (sum[i] = slope) * x[i];
    for (std::size_t s = 0; s < summands.size(); ++s) {
      Vector own(places[s].size(), kNaN);
      value += summands[s]->function(select(x, places[s]), own);
      for (std::size_t k = 0; k < own.size(); ++k) sum[places[s][k]] += own[k];
    }
    std::copy_n(sum.begin(), gradient.size(), gradient.begin());
    return value;
  };
}

std::optional<Problem> completed(const Problem& problem, const Options& options) {
  const bool relaxes = problem.values_only && options.relax != 0;
  if (problem.summands.empty() && !relaxes) return std::nullopt;
  Problem own = problem;
  for (Variable& variable : own.variables) variable.integer = variable.integer && !relaxes;
  if (problem.summands.empty()) return own;
  std::vector<const Summand*> summands;
  std::vector<bool> is_used(own.variables.size());
  for (const Summand& summand : problem.summands) {
    summands.push_back(&summand);
    for (const int i : summand.columns) is_used[i] = true;
  }
  const std::vector<int> all = indices_below(own.variables.size());
  std::vector<Entry> slopes;
  for (const int i : all) {
    Variable& variable = own.variables[i];
    if (!is_used[i]) slopes.push_back({i, variable.slope.emplace(variable.slope.value_or(0))});
  }
  own.objective = sum_of(std::move(summands), all, std::move(slopes));
  return own;
}

}  // namespace drmax
