#include "solver/bounds/subset_program.h"

namespace drmax {
namespace {

constexpr int kLargestKernel = 400;
constexpr std::size_t kMostLines = 2000;
constexpr int kPivotsOfATrial = 8;
constexpr double kFinestGap = 1e-7;  // that the perturbed costs of a BundleLp can close

}  // namespace

SubsetProgram::SubsetProgram(const Model& model, const Layout& layout, const Plan& options, const Limits& limits)
    : model_(model),
      layout_(layout),
      rows_(model.rows),
      lp_(limits),
      own_lp_(limits),
      is_exacting_(options.mipgap < kFinestGap) {
  const auto& [f, quota, step] = *model.selection;
  for (int i = 0; i < model.size(); ++i) all_.add(0, 0, model.parts.linear[i], false);
  while (all_.size() < layout.bundle(0)) all_.add(0, 0, 0, false);
  const std::vector<Sum> least = f.bundle_values(model.box.lower);
  const std::vector<Sum> most = f.bundle_values(model.box.upper);
  const double share = kRounding * (1 + static_cast<double>(f.gains.size()) / f.bundles());
  for (int b = 0; b < f.bundles(); ++b)
    all_.add(least[b].value() - share * least[b].magnitude(), most[b].value() + share * most[b].magnitude(),
             quota ? 0 : 1, false);
  constant_ = quota ? model.parts.constant : f.constant;
  if (quota) {
    Row& row = rows_.emplace_back(Row{{}, -(Sum(f.constant) -= *quota).above()});
    for (int i = 0; i < model.size(); ++i) {
      if (f.linear[i] != 0) row.entries.push_back({i, f.linear[i]});
    }
    for (int b = 0; b < f.bundles(); ++b) row.entries.push_back({layout.bundle(b), 1});
  }
  for (int i = 0; i < model.size(); ++i) {
    for (int k = 0; k < layout.excesses(i); ++k)
      rows_.push_back({{{i, 1}, {layout.excess(i, k), -1}}, -kInfinity, layout.threshold(i, k)});
  }
}

const Row* SubsetProgram::translated(const Row& row) {
  if (used_rows_ == own_rows_.size()) own_rows_.emplace_back();
  Row& own = own_rows_[used_rows_++];
  own.entries.clear();
  Sum fixed;
  for (const auto& [j, value] : row.entries)
    places_[j] >= 0 ? own.entries.push_back({places_[j], value}) : void(fixed += value * all_.box.lower[j]);
  const auto leeway = [&](double side) {
    return fixed.magnitude() == 0 ? 0 : kLastBits * (fixed.magnitude() + std::abs(side));
  };
  own.lower = row.lower - fixed.value() - leeway(row.lower);
  own.upper = row.upper - fixed.value() + leeway(row.upper);
  return &own;
}

// A column that is fixed stays only while it is in the basis, and a row with no free column likewise.
void SubsetProgram::enter(const Box& box, const WarmStart* inherited) {
  for (int i = 0; i < box.size(); ++i) {
    std::tie(all_.box.lower[i], all_.box.upper[i]) = std::pair(box.lower[i], box.upper[i]);
    for (int k = 0; k < layout_.excesses(i); ++k) {
      all_.box.lower[layout_.excess(i, k)] = std::max(0.0, box.lower[i] - layout_.threshold(i, k));
      all_.box.upper[layout_.excess(i, k)] = std::max(0.0, box.upper[i] - layout_.threshold(i, k));
    }
  }
  const auto status = [&](std::size_t k) {
    return inherited != nullptr ? inherited->basis[k] : k < all_.size() ? kAtLower : kBasic;
  };
  Columns columns;
  Basis basis;
  loaded_.clear();
  places_.assign(all_.size(), -1);
  fixed_value_ = Sum(constant_);
  for (int j = 0; j < all_.size(); ++j) {
    if (all_.box.fixed(j) && status(j) != kBasic && j < layout_.bundle(0)) {
      fixed_value_ += all_.cost[j] * all_.box.lower[j];
      continue;
    }
    places_[j] = columns.add(all_.box.lower[j], all_.box.upper[j], all_.cost[j], false);
    loaded_.push_back(j);
    basis.push_back(status(j));
  }
  used_rows_ = 0;
  RowList rows;
  loaded_rows_.clear();
  for (int k = 0; k < rows_.size(); ++k) {
    const Row* row = translated(rows_[k]);
    if (row->entries.size() < 2 && k > model_.rows.size() && status(all_.size() + k) == kBasic) continue;
    rows.push_back(row);
    loaded_rows_.push_back(k);
    basis.push_back(status(all_.size() + k));
  }
  cuts_ = inherited != nullptr ? inherited->cuts : std::vector<Cut>();
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    rows.push_back(translated(*cuts_[k].row));
    basis.push_back(status(all_.size() + rows_.size() + k));
  }
  // A large basis is better kept sparse.
  const auto fractional = std::count(basis.begin(), basis.begin() + (places_[layout_.bundle(0)]), kBasic);
  uses_clp_ =
      is_exacting_ || fractional > kLargestKernel || all_.size() - layout_.bundle(0) + rows_.size() > kMostLines;
  uses_clp_ ? lp_.load(columns, rows, basis) : own_lp_.load(columns, all_.size() - layout_.bundle(0), rows, basis);
}

void SubsetProgram::add(std::vector<Cut> cuts) {
  RowList rows;
  for (Cut& cut : cuts) rows.push_back(translated(*cuts_.emplace_back(std::move(cut)).row));
  uses_clp_ ? lp_.add(rows) : own_lp_.add(rows);
}

double SubsetProgram::trial(int i, double lower, double upper, double enough) {
  const int j = places_[i];
  if (!uses_clp_)
    return fixed_value_.value() + own_lp_.trial(j, lower, upper, enough - fixed_value_.value(), kPivotsOfATrial);
  lp_.set_bounds(j, lower, upper);
  const double bound = lp_.solve().bound.value;
  lp_.set_bounds(j, all_.box.lower[i], all_.box.upper[i]);
  return fixed_value_.value() + bound;
}

LpSolution SubsetProgram::solve(double enough) {
  const LpSolution own =
      uses_clp_ ? lp_.solve() : own_lp_.solve(enough - fixed_value_.above() - 1e-9 * std::abs(enough));
  LpSolution solution{{own.bound.value, own.bound.duals, Vector(all_.size())}};
  if (!std::isfinite(own.bound.value)) return solution;
  solution.bound.value = (Sum(fixed_value_) += own.bound.value).above();
  if (!own.v.empty()) solution.v = all_.box.lower;
  for (std::size_t k = 0; k < loaded_.size(); ++k) {
    solution.bound.reduced[loaded_[k]] = own.bound.reduced[k];
    if (!own.v.empty()) solution.v[loaded_[k]] = own.v[k];
  }
  return solution;
}

std::shared_ptr<WarmStart> SubsetProgram::warm_start() const {
  auto warm = std::make_shared<WarmStart>();
  const Basis basis = uses_clp_ ? lp_.basis() : own_lp_.basis();
  auto status = basis.begin();
  warm->basis.assign(all_.size(), kAtLower);
  warm->basis.resize(all_.size() + rows_.size(), kBasic);
  for (const int j : loaded_) warm->basis[j] = *status++;
  for (const int k : loaded_rows_) warm->basis[all_.size() + k] = *status++;
  for (const Cut& cut : cuts_) {
    const unsigned char own = *status++;
    if (own == kBasic) continue;
    warm->cuts.push_back(cut);
    warm->basis.push_back(own);
  }
  return warm;
}

}  // namespace drmax
