#include "solver/lp/lp.h"

#include <ClpEventHandler.hpp>
#include <ClpSimplex.hpp>

namespace drmax {
namespace {

// All of these are in the units of Scaling.
constexpr double kTolerance = 1e-9;
constexpr double kSteep = 1e-5;
constexpr double kAccurate = 1e-6;

constexpr double kPivotsOfASolve = 20;  // what it costs to begin one

}  // namespace

// Counts Clp's work as it is done, and stops it at a limit or at the end of the budget.
class Lp::Meter final : public ClpEventHandler {
 public:
  explicit Meter(Lp& lp) : lp_(&lp) {}

  int event(Event event) override {
    if (event == endOfFactorization && model_->numberIterations() > 0)
      lp_->work_ += kPivotsOfASolve * lp_->work_of_a_pivot();
    if (event != endOfIteration) return -1;
    lp_->work_ += lp_->work_of_a_pivot();
    return lp_->is_spent() || lp_->limits_.reached() ? 0 : -1;
  }
  [[nodiscard]] ClpEventHandler* clone() const override { return new Meter(*this); }

 private:
  Lp* lp_;
};

Lp::Lp(const Limits& limits) : limits_(limits) {}

Lp::~Lp() = default;

void Lp::load(const Columns& columns, const RowList& rows, const Basis& basis) {
  if (!clp_) {  // made late, since many solves need no LP
    clp_ = std::make_unique<ClpSimplex>();
    clp_->setLogLevel(0);
    clp_->scaling(0);
    clp_->setPrimalTolerance(kTolerance);
    clp_->setDualTolerance(kTolerance);
    const Meter meter(*this);
    clp_->passInEventHandler(&meter);
  }
  columns_ = columns;
  scaling_ = Scaling(columns, rows);
  rows_.clear();
  row_size_.clear();
  const std::vector<CoinBigIndex> starts(columns.size() + 1);
  clp_->loadProblem(columns.size(), 0, starts.data(), nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr);
  for (int j = 0; j < columns.size(); ++j) set_bounds(j, columns.box.lower[j], columns.box.upper[j]);
  set_cost(columns.cost);
  cost_changed_ = false;
  add(rows);
  if (basis.size() == columns.size() + rows.size()) {
    clp_->copyinStatus(basis.data());
  } else {
    clp_->allSlackBasis(true);
  }
}

void Lp::add(const RowList& rows) {
  if (rows.empty()) return;
  ScaledRows scaled;
  for (const Row* row : rows) scaled.add(*row, scaling_);
  rows_.insert(rows_.end(), rows.begin(), rows.end());
  row_size_.insert(row_size_.end(), scaled.sizes.begin(), scaled.sizes.end());
  clp_->addRows(scaled.count(), scaled.lower.data(), scaled.upper.data(), scaled.starts.data(), scaled.columns.data(),
                scaled.values.data());
}

void Lp::set_cost(Vector cost) {
  columns_.cost = std::move(cost);
  cost_size_ = 0;
  for (int j = 0; j < columns_.size(); ++j)
    cost_size_ = std::max(cost_size_, std::abs(columns_.cost[j]) * scaling_.unit(j));
  if (cost_size_ == 0) cost_size_ = 1;
  for (int j = 0; j < columns_.size(); ++j) {
    const double scaled = -columns_.cost[j] * scaling_.unit(j) / cost_size_;
    // Clp aborts on a cost that is not finite. The bound uses the true one.
    clp_->setObjectiveCoefficient(j, std::isfinite(scaled) ? scaled : 0);
  }
  cost_changed_ = true;
}

void Lp::set_bounds(int j, double lower, double upper) {
  columns_.box.lower[j] = lower;
  columns_.box.upper[j] = upper;
  clp_->setColumnBounds(j, scaling_.scaled(j, lower), scaling_.scaled(j, upper));
}

double Lp::work_of_a_pivot() const {
  return 100.0 + clp_->numberRows() + clp_->numberColumns() + clp_->getNumElements() / 10.0;
}

void Lp::iterate(bool primal) {
  clp_->setMaximumIterations(1000 + 50 * (clp_->numberRows() + clp_->numberColumns()));
  primal ? clp_->primal() : clp_->dual();
  work_ += kPivotsOfASolve * work_of_a_pivot();
}

LpSolution Lp::solve() {
  iterate(std::exchange(cost_changed_, false));
  limits_.check();
  if (clp_->isProvenPrimalInfeasible() && (ray_holds() || least_violation_is_positive())) return {{-kInfinity}};
  LpSolution solution = read_solution();
  if (is_accurate(solution) || is_spent()) return solution;

  // Once more from the start, by the other method and with Clp's own scaling.
  clp_->allSlackBasis(true);
  clp_->scaling(2);
  iterate(/*primal=*/true);
  clp_->scaling(0);
  limits_.check();
  if (clp_->isProvenPrimalInfeasible() && least_violation_is_positive()) return {{-kInfinity}};
  LpSolution second = read_solution();
  if (solution.bound.value < second.bound.value) second.bound = std::move(solution.bound);
  if (second.v.empty()) second.v = std::move(solution.v);
  return second;
}

LpSolution Lp::read_solution() const {
  Vector duals(rows_.size());
  for (int k = 0; k < duals.size(); ++k) duals[k] = -clp_->dualRowSolution()[k] * cost_size_ / row_size_[k];
  LpSolution solution{dual_bound(columns_, rows_, std::move(duals))};
  if (!clp_->isProvenOptimal()) return solution;
  solution.v.resize(columns_.size());
  for (int j = 0; j < columns_.size(); ++j) {
    const double w = clp_->primalColumnSolution()[j];
    solution.v[j] = columns_.box.clamp(j, scaling_.unscaled(j, w));
    if (w == clp_->columnLower()[j]) solution.v[j] = columns_.box.lower[j];
    if (w == clp_->columnUpper()[j]) solution.v[j] = columns_.box.upper[j];
  }
  if (!all_finite(solution.v)) solution.v.clear();
  return solution;
}

bool Lp::is_accurate(const LpSolution& solution) const {
  if (solution.v.empty()) return false;
  const double value = dot(columns_.cost, solution.v);
  return solution.bound.value - value <= kAccurate * (cost_size_ + std::abs(value));
}

bool Lp::is_ray(const double* multipliers, double sign) const {
  Vector duals(rows_.size());
  for (int k = 0; k < duals.size(); ++k) duals[k] = sign * multipliers[k] / row_size_[k];
  return proves_infeasible(columns_, rows_, std::move(duals));
}

bool Lp::ray_holds() const {
  const std::unique_ptr<double[]> ray(clp_->infeasibilityRay());  // NOLINT(*-avoid-c-arrays): Clp's type
  return ray && (is_ray(ray.get(), 1) || is_ray(ray.get(), -1));
}

// Clp does not always keep a ray. The duals of the program that minimises the rows' violation are one.
bool Lp::least_violation_is_positive() const {
  ClpSimplex elastic(*clp_);
  for (int j = 0; j < columns_.size(); ++j) elastic.setObjectiveCoefficient(j, 0);
  const int count = 2 * static_cast<int>(rows_.size());
  std::vector<CoinBigIndex> starts(count + 1);
  std::iota(starts.begin(), starts.end(), 0);
  std::vector<int> rows(count);
  Vector signs(count);
  for (int k = 0; k < count; ++k) {
    rows[k] = k / 2;
    signs[k] = k % 2 == 0 ? 1 : -1;
  }
  const Vector ones(count, 1);
  elastic.addColumns(count, nullptr, nullptr, ones.data(), starts.data(), rows.data(), signs.data());
  elastic.allSlackBasis(true);
  elastic.dual();
  return is_ray(elastic.dualRowSolution(), -1);
}

Basis Lp::basis() const {
  Basis basis(clp_->statusArray(), clp_->statusArray() + columns_.size() + rows_.size());
  for (unsigned char& status : basis) status &= 7U;  // the higher bits belong to one solve
  return basis;
}

bool Lp::is_slack(int row) const { return clp_->getRowStatus(row) == ClpSimplex::basic; }

bool Lp::is_steep(const Row& row) const {
  if (row.entries.empty()) return false;
  const auto& [j, value] = row.entries.back();
  return columns_.wide[j] && std::abs(value) * scaling_.unit(j) < kSteep * scaling_.size(row);
}

}  // namespace drmax
