#include "solver/lp/milp.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <OsiClpSolverInterface.hpp>

#include "solver/lp/scaling.h"

namespace drmax {
namespace {

constexpr double kTolerance = 1e-9;  // in the units of Scaling
constexpr double kOverlooked = 1e-7;

class StopAtLimit final : public CbcEventHandler {
 public:
  explicit StopAtLimit(const Limits& limits) : limits_(&limits) {}
  using CbcEventHandler::event;
  CbcAction event(CbcEvent event) override { return event == node && limits_->reached() ? stop : noAction; }
  [[nodiscard]] CbcEventHandler* clone() const override { return new StopAtLimit(*this); }

 private:
  const Limits* limits_;
};

}  // namespace

MilpSolution solve_milp(const Columns& columns, const RowList& rows, const std::vector<int>& binaries, double cutoff,
                        const Limits& limits) {
  const Scaling scaling(columns, rows);
  Row objective;
  for (int j = 0; j < columns.size(); ++j) objective.entries.push_back({j, columns.cost[j]});
  const double cost_size = scaling.size(objective) > 0 ? scaling.size(objective) : 1;

  ScaledRows scaled;
  for (const Row* row : rows) scaled.add(*row, scaling);
  OsiClpSolverInterface program;
  program.messageHandler()->setLogLevel(0);
  for (int j = 0; j < columns.size(); ++j) {
    program.addCol(0, nullptr, nullptr, scaling.scaled(j, columns.box.lower[j]),
                   scaling.scaled(j, columns.box.upper[j]), -columns.cost[j] * scaling.unit(j) / cost_size);
  }
  program.addRows(scaled.count(), scaled.starts.data(), scaled.columns.data(), scaled.values.data(),
                  scaled.lower.data(), scaled.upper.data());
  for (const int j : binaries) program.setInteger(j);
  program.setDblParam(OsiPrimalTolerance, kTolerance);
  program.setDblParam(OsiDualTolerance, kTolerance);

  CbcModel model(program);
  const StopAtLimit stop(limits);
  model.passInEventHandler(&stop);
  model.setLogLevel(0);
  model.setIntegerTolerance(kTolerance);
  model.setCutoffIncrement(kTolerance);
  if (std::isfinite(cutoff)) model.setCutoff((scaling.shift(objective) - cutoff) / cost_size);
  model.setNumberStrong(0);
  model.setNumberBeforeTrust(0);
  model.branchAndBound();

  MilpSolution solution;
  double margin = 100 * kTolerance * cost_size;
  for (int j = 0; j < columns.size(); ++j) {
    // Cbc may overlook so small a cost, on a column that can move by very many units.
    const double cost = std::abs(columns.cost[j]);
    if (cost > 0 && cost * scaling.unit(j) < kOverlooked * cost_size) margin += cost * columns.box.width(j);
  }
  if (model.isProvenInfeasible() && std::isfinite(cutoff)) return {cutoff + margin};
  if (model.bestSolution() == nullptr || model.isAbandoned()) return solution;
  for (int j = 0; j < columns.size(); ++j) solution.v.push_back(scaling.unscaled(j, model.bestSolution()[j]));
  if (!model.isProvenOptimal()) return solution;
  Sum bound(scaling.shift(objective));
  bound += margin - model.getObjValue() * cost_size;
  solution.bound = bound.above();
  return solution;
}

}  // namespace drmax
