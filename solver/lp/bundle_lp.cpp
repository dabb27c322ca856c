// Setting up the program of a BundleLp, and reading its solution.
#include "solver/lp/bundle_lp.h"

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr double kPerturbation = 1e-8;  // of the largest cost, against ties

}  // namespace

void BundleLp::load(const Columns& columns, int bundles, const RowList& rows, const Basis& basis) {
  columns_ = columns;
  bundles_ = bundles;
  size_ = columns.size() - bundles;
  quota_ = -1;
  rows_.clear();
  lines_.clear();
  entries_.clear();
  if (by_column_.size() < size_) by_column_.resize(size_);
  for (int j = 0; j < size_; ++j) by_column_[j].clear();
  units_.clear();
  costs_ = columns.cost;
  for (int j = size_; j < columns.size(); ++j) {
    units_.push_back(columns.box.width(j) > 1e-200 ? columns.box.width(j) : 1);
    costs_[j] *= units_.back();
  }
  cost_unit_ = 1e-200;
  for (const double cost : costs_) cost_unit_ = std::max(cost_unit_, std::abs(cost));
  for (int j = 0; j < columns.size(); ++j)
    costs_[j] = costs_[j] / cost_unit_ - (j < size_ ? kPerturbation * generic_share(j) : 0);
  State& s = state_;
  s.lower.assign(columns.box.lower.begin(), columns.box.lower.begin() + size_);
  s.upper.assign(columns.box.upper.begin(), columns.box.upper.begin() + size_);
  s.x = s.lower;
  for (Vector* of_lines : {&s.activities, &s.duals, &s.line_weights}) of_lines->clear();
  s.sides.clear();
  s.line_places.clear();
  for (int b = 0; b < bundles; ++b) append({}, b, -kInfinity, columns.box.upper[size_ + b]);
  add(rows);
  if (!adopt(basis) || !refresh()) start_cold();
}

// A bundle counts from its lower bound, in units of its range.
void BundleLp::append(std::span<const Entry> entries, int bundle, double lower, double upper) {
  double unit = bundle >= 0 ? units_[bundle] : bundle == kAllBundles ? 1 : 1e-200;
  double shift = bundle >= 0 ? columns_.box.lower[size_ + bundle] : 0;
  for (const auto& [j, value] : bundle == kNoBundle ? entries : std::span<const Entry>())
    unit = std::max(unit, std::abs(value));
  if (bundle == kNoBundle && entries.empty()) unit = 1;
  if (bundle == kAllBundles) {
    unit = std::ranges::max(units_);
    shift = std::accumulate(columns_.box.lower.begin() + size_, columns_.box.lower.end(), 0.0);
    quota_ = static_cast<int>(lines_.size());
  }
  const auto line = static_cast<int>(lines_.size());
  const auto first = static_cast<int>(entries_.size());
  const double scale = 1 / unit;
  double activity = 0;
  for (const auto& [j, value] : entries) {
    entries_.push_back({j, value * scale});
    by_column_[j].push_back({line, value * scale});
    activity += value * scale * state_.x[j];
  }
  lines_.push_back(
      {first, static_cast<int>(entries_.size()), bundle, (lower - shift) / unit, (upper - shift) / unit, unit});
  state_.activities.push_back(activity);
  state_.duals.push_back(0);
  state_.sides.push_back(0);
  state_.line_places.push_back(kOutside);
  state_.line_weights.push_back(1);
  work_ += 20 + 4 * static_cast<double>(entries.size());
}

void BundleLp::add(const RowList& rows) {
  for (const Row* row : rows) {
    const std::span<const Entry> all = row->entries;
    std::size_t count = all.size();
    while (count > 0 && all[count - 1].column >= size_) --count;
    const int bundle = count == all.size()       ? kNoBundle
                       : row->lower > -kInfinity ? kAllBundles
                                                 : all.back().column - size_;
    append(all.first(count), bundle, row->lower, row->upper);
    rows_.push_back(row);
  }
}

void BundleLp::start_cold() {
  State& s = state_;
  s.basic.clear();
  s.active.clear();
  s.column_places.assign(size_, kOutside);
  s.line_places.assign(lines_.size(), kOutside);
  s.sides.assign(lines_.size(), 0);
  s.keys.resize(bundles_);
  std::iota(s.keys.begin(), s.keys.end(), 0);
  static_cast<void>(refresh());
}

bool BundleLp::adopt(const Basis& basis) {
  if (basis.size() != columns_.size() + rows_.size()) return false;
  State& s = state_;
  s.basic.clear();
  s.active.clear();
  s.keys.assign(bundles_, -1);
  s.column_places.assign(size_, kOutside);
  for (int j = 0; j < size_; ++j) {
    if (basis[j] == kAtUpper) move(j, s.upper[j]);
    if (basis[j] != kBasic) continue;
    s.column_places[j] = static_cast<int>(s.basic.size());
    s.basic.push_back(j);
  }
  for (int r = 0; r < lines_.size(); ++r) {
    if (basis[size_ + r] == kBasic) continue;
    if (const int b = lines_[r].bundle; b >= 0 && s.keys[b] < 0) {
      s.keys[b] = r;
      continue;
    }
    s.sides[r] =
        lines_[r].lower > -kInfinity && (basis[size_ + r] == kAtLower || lines_[r].upper == kInfinity) ? -1 : 1;
    s.line_places[r] = static_cast<int>(s.active.size());
    s.active.push_back(r);
  }
  return s.active.size() == s.basic.size() && std::ranges::count(s.keys, -1) == 0;
}

Basis BundleLp::basis() const {
  const State& s = state_;
  Basis basis(size_ + lines_.size(), kBasic);
  for (int j = 0; j < size_; ++j) {
    if (s.column_places[j] == kOutside) basis[j] = s.x[j] > s.lower[j] ? kAtUpper : kAtLower;
  }
  for (const int r : s.keys) basis[size_ + r] = kAtUpper;
  for (const int r : s.active) basis[size_ + r] = s.sides[r] > 0 ? kAtUpper : kAtLower;
  return basis;
}

double BundleLp::objective() const {
  double value = dot(Point(columns_.cost).first(size_), state_.x);
  for (int b = 0; b < bundles_; ++b)
    value += columns_.cost[size_ + b] * (columns_.box.lower[size_ + b] + units_[b] * levels_[b]);
  return value;
}

Vector BundleLp::users_duals(Point duals, double scale) const {
  Vector own(rows_.size());
  for (std::size_t k = 0; k < own.size(); ++k) own[k] = duals[bundles_ + k] * scale / lines_[bundles_ + k].unit;
  return own;
}

LpSolution BundleLp::solve(double enough) {
  LpSolution solution;
  for (int attempt = 0; attempt < 3; ++attempt) {
    const End end = iterate(attempt == 0 ? enough : -kInfinity, 1000 + 20 * static_cast<int>(size_ + lines_.size()));
    if (end == End::kInfeasible) {
      Vector ray(lines_.size());
      for (const auto& [r, rate] : direction_) ray[r] = rate;
      if (proves_infeasible(columns_, rows_, users_duals(ray, 1))) return {{-kInfinity}};
    }
    solution.bound = dual_bound(columns_, rows_, users_duals(state_.duals, cost_unit_));
    work_ += 10 * static_cast<double>(size_ + lines_.size()) + 3 * static_cast<double>(entries_.size());
    if (end == End::kEnough && solution.bound.value <= enough) break;
    if (end == End::kOptimal &&
        solution.bound.value <= objective() + 1e-5 * cost_unit_ + 1e-9 * std::abs(objective())) {
      solution.v = state_.x;
      for (int b = 0; b < bundles_; ++b) solution.v.push_back(columns_.box.lower[size_ + b] + units_[b] * levels_[b]);
      solution.v = columns_.box.clamp(solution.v);
      break;
    }
    if (end != End::kEnough && (attempt > 0 || !refresh())) start_cold();
  }
  return solution;
}

double BundleLp::trial(int j, double lower, double upper, double enough, int pivots) {
  saved_ = state_;
  std::tie(state_.lower[j], state_.upper[j]) = std::pair(lower, upper);
  const End end = iterate(enough, pivots);
  const double value = end == End::kInfeasible ? -kInfinity : objective();
  std::swap(state_, saved_);
  work_ += 0.3 * kernel_size() * kernel_size();
  return value;
}

}  // namespace drmax
