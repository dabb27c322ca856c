#include "solver/check/last_check.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/model/ordered_sets.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr double kPlainGain = 1e3;  // times the value: its rounding cannot imitate so much
constexpr double kPlainExcess = 1e-6;

[[noreturn]] void fail(std::string_view contradiction,
                       std::string_view remedy = "scale the model, or try structure=0") {
  throw Halt{Status::kFailed, fmt::format("the last check has failed: {}; {}", contradiction, remedy)};
}

}  // namespace

double check_point(const Problem& problem, const Options& options, Point x) {
  for (int i = 0; i < x.size(); ++i) {
    const Variable& variable = problem.variables[i];
    const bool whole = variable.integer && options.relax == 0;
    Box range{{variable.lower}, {variable.upper}};
    if (!round_inward(range, {whole}) || !range.contains(x.subspan(i, 1)) || (whole && x[i] != std::round(x[i])))
      fail(fmt::format("the value {} is not one that variable {} may take", x[i], i));
  }
  if (!meets_sets(sets_of(problem, options), x)) fail("the point violates a special ordered set");
  double largest = 0;
  for (const int k : linear_rows_of(problem)) largest = std::max(largest, violation(problem.rows[k], x));
  if (largest > options.feastol * (1 + 1e-6)) fail(fmt::format("the point violates a row by {:.3g}", largest));
  return largest;
}

void check_ray(const BlackBox& objective, Point x, double value, Point ray) {
  double rate = 0;
  for (int i = 0; i < x.size(); ++i) rate += objective.problem().variables[i].slope.value_or(0) * ray[i];
  for (const int k : {0, 1}) {
    const double length = generic_share(k) * kPlainGain * (1 + std::abs(value)) / std::abs(rate);
    Vector far(x.begin(), x.end());
    for (int i = 0; i < x.size(); ++i) far[i] += length * ray[i];
    const double gain = objective.final_value(far) - value;
    if (!(std::abs(gain - length * rate) <= length * std::abs(rate) / 100))
      fail("the objective does not improve along a ray as its slopes say", "give the variables finite bounds");
  }
}

void check_bound(double bound, double value, double magnitude, Assumption assumption, const Options& options) {
  if (value <= bound + std::min(options.mipgapabs, kPlainExcess) + kPlainExcess * magnitude) return;
  if (assumption == Assumption::kProved) fail("a feasible point lies beyond the bound");
  fail("a feasible point lies beyond the bound", "the objective may be outside the class, or imprecise");
}

}  // namespace drmax
