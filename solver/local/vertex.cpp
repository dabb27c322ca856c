#include "solver/local/vertex.h"

#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr int kMostSteps = 10;
constexpr int kMostShortSteps = 3;
constexpr double kWork = 2e7;  // as Lp counts it

}  // namespace

LocalOptimum vertex_ascent(const Function& f, const Columns& variables, const std::vector<Row>& rows, Point start,
                           double precision, Lp& lp) {
  lp.load(variables, list_of(rows));
  lp.allow(kWork);
  LocalOptimum optimum;
  Tangent here(f, variables.box, start);
  double variation = 0;
  for (int i = 0; i < variables.size(); ++i) {
    if (variables.box.bounded(i)) variation += std::abs(here.slopes[i]) * variables.box.width(i);
  }
  for (int step = 0, short_steps = 0; step < kMostSteps && short_steps < kMostShortSteps && here.exists(); ++step) {
    lp.set_cost(here.slopes);
    LpSolution vertex = lp.solve();
    if (vertex.v.empty()) break;
    optimum.duals = std::move(vertex.bound.duals);
    if (optimum.x.empty()) {  // the start need not be feasible
      optimum.x = vertex.v;
      here = Tangent(f, variables.box, optimum.x);
      continue;
    }
    const double promise = dot(here.slopes, vertex.v) - dot(here.slopes, optimum.x);
    optimum.converged =
        promise <= std::max(std::min(precision * std::abs(here.value), 1e-7 * variation), 1e-12 * variation);
    if (optimum.converged) break;
    Tangent there(f, variables.box, vertex.v);
    const double overshoot = dot(there.slopes, optimum.x) - dot(there.slopes, vertex.v);
    const double length = overshoot <= 0 ? 1 : std::fmax(promise / (promise + overshoot), 0.1);
    for (int i = 0; i < variables.size(); ++i) optimum.x[i] += length * (vertex.v[i] - optimum.x[i]);
    short_steps += length < 1 ? 1 : 0;
    here = length < 1 ? Tangent(f, variables.box, optimum.x) : std::move(there);
  }
  return optimum;
}

}  // namespace drmax
