#include "solver/local/duals.h"

#include "solver/base/generic.h"
#include "solver/lp/lp.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr double kNeighbourhood = 1e-3;
constexpr double kStationary = 1e-5;

// A compiled formula has no slope in the variables that presolve fixed.
const Function& function_with_all_slopes(const Model& model) {
  for (int i = 0; i < model.size(); ++i) {
    if (model.box.fixed(i) && !model.declared.fixed(i)) return *model.original;
  }
  return *model.function;
}

// There a local solve has charged to a bound what belongs to the row that implied it.
bool meets_derived_bound(const Model& model, const Box& near) {
  for (int i = 0; i < model.size(); ++i) {
    if (near.lower[i] < model.box.lower[i] || near.upper[i] > model.box.upper[i]) return true;
  }
  return false;
}

}  // namespace

// They are the duals of the tangent's maximum in a small box around the solution.
Vector duals_at(const Model& model, const Solution& solution, const Limits& limits) {
  if (model.rows.empty()) return {};
  const Vector& x = solution.x;
  Columns near{model.declared, {}, std::vector<bool>(model.size())};
  for (int i = 0; i < model.size(); ++i) {
    const double size = std::min(reach(model.declared, i, x[i]), 1 + std::abs(x[i]));
    const double radius = model.integer[i] ? 0 : kNeighbourhood * size;
    near.box.lower[i] = model.declared.clamp(i, x[i] - radius);
    near.box.upper[i] = model.declared.clamp(i, x[i] + radius);
  }
  const Tangent tangent(function_with_all_slopes(model), near.box, x);
  if (!tangent.exists()) return {};
  near.cost = tangent.slopes;
  const RowList rows = list_of(model.rows);
  if (solution.polished && !meets_derived_bound(model, near.box)) {
    double variation = 0;
    for (int i = 0; i < model.size(); ++i) variation += std::abs(near.cost[i]) * near.box.width(i);
    DualBound local = dual_bound(near, rows, solution.duals);
    if (local.value - dot(near.cost, x) <= kStationary * variation) return std::move(local.duals);
  }
  Lp lp(limits);
  lp.load(near, rows);
  LpSolution best = lp.solve();
  return best.v.empty() ? solution.duals : std::move(best.bound.duals);
}

}  // namespace drmax
