#include "solver/subsets/walk.h"

namespace drmax {
namespace {

constexpr int kMostScans = 4;

}  // namespace

bool SubsetWalk::Merit::beats(const Merit& other) const {
  if (violation != other.violation) return violation < other.violation * (1 - 1e-9);
  return value > other.value + 1e-11 * std::abs(other.value);
}

SubsetWalk::SubsetWalk(const Model& model, const SetFunction& f, const Box& box, const Limits& limits)
    : model_(model),
      f_(f),
      box_(box),
      limits_(limits),
      quota_(model.selection->quota),
      rows_(model, box, /*share=*/0.5),
      costs_(f.size(), 1e-9),
      x_(box.lower),
      levels_(f.levels(box.lower)),
      margins_(f.size()),
      tabu_until_(f.size()) {
  for (int i = 0; i < f.size(); ++i) {
    if (!box.fixed(i)) free_.push_back(i);
  }
  rows_.start_at(x_);
  for (int k = 0; k < model.rows.size(); ++k) {
    const Row& row = model.rows[k];
    double least = kInfinity;
    std::size_t count = 0;
    for (const auto& [i, value] : row.entries) {
      if (box.fixed(i)) continue;
      least = std::min(least, value);
      ++count;
      const double room = value > 0 ? row.upper - rows_[k] : rows_[k] - row.lower;
      costs_[i] += std::abs(value) / std::max(room, std::abs(value));
    }
    if (count == free_.size() && least > 0) budgets_.push_back({k, row.upper + model.tolerance[k] - least});
  }
  linear_ = dot(model.parts.linear, x_);
  gained_ = f.constant + std::accumulate(f.settled.begin(), f.settled.end(), 0.0) + (quota_ ? dot(f.linear, x_) : 0);
  if (quota_) margins_ = f.linear;
  for (std::size_t g = 0; g < f.gains.size(); ++g) {
    const Gain& gain = f.gains[g];
    const double value = gain.at(levels_[g]);
    gained_ += value;
    for (int e = gain.first; e < gain.last; ++e) {
      margins_[f.variables[e]] += gain.bend == Bend::kBestOf ? std::max(0.0, f.sizes[e] - value)
                                  : gain.bend == Bend::kExp  ? value * (f.misses[e] - 1)
                                                             : gain.at(levels_[g] + f.sizes[e]) - value;
    }
  }
  work_ = static_cast<double>(f.sizes.size());
}

void SubsetWalk::set_level(int g, double level) {
  const Gain& gain = f_.gains[g];
  const double old = std::exchange(levels_[g], level);
  if (gain.bend == Bend::kCap && std::min(old, level) >= 1) return;
  const double before = gain.at(old);
  const double now = gain.at(level);
  gained_ += now - before;
  const int* variables = f_.variables.data();
  const double* sizes = f_.sizes.data();
  int e = gain.first;
  if (gain.bend == Bend::kBestOf) {
    for (; e < gain.last && sizes[e] > std::min(old, level); ++e)
      margins_[variables[e]] += std::max(0.0, sizes[e] - level) - std::max(0.0, sizes[e] - old);
  } else if (gain.bend == Bend::kExp) {
    for (; e < gain.last; ++e) margins_[variables[e]] += (now - before) * (f_.misses[e] - 1);
  } else {
    for (; e < gain.last; ++e)
      margins_[variables[e]] += gain.at(level + sizes[e]) - gain.at(old + sizes[e]) - (now - before);
  }
  work_ += 5 + (gain.bend > Bend::kExp ? 3 : 1) * (e - gain.first);
}

void SubsetWalk::move(int i, double by) {
  x_[i] += by;
  moves_.emplace_back(i, by);
  linear_ += model_.parts.linear[i] * by;
  if (quota_) gained_ += f_.linear[i] * by;
  rows_.move(i, by);
  for (const auto& [g, size] : f_.uses_of(i)) {
    const Gain& gain = f_.gains[g];
    if (gain.bend != Bend::kBestOf) {
      const double level = levels_[g] + by * size;
      set_level(g, gain.bend == Bend::kPower   ? std::max(level, 0.0)
                   : gain.bend == Bend::kCurve ? std::max(level, gain.start)
                                               : level);
    } else if (by > 0 && size > levels_[g]) {
      set_level(g, size);
    } else if (by < 0 && size == levels_[g]) {
      int e = gain.first;
      while (e < gain.last && x_[f_.variables[e]] == 0) ++e;
      set_level(g, e < gain.last ? f_.sizes[e] : gain.start);
    }
  }
  work_ += 10 + static_cast<double>(f_.uses_of(i).size());
}

void SubsetWalk::undo(std::size_t moves) {
  while (moves_.size() > moves) {
    const auto [i, by] = moves_.back();
    move(i, -by);
    moves_.resize(moves_.size() - 2);
  }
}

void SubsetWalk::go_to(Point x) {
  for (const double direction : {1.0, -1.0}) {
    for (const int i : free_) {
      if (direction * (x[i] - x_[i]) > 0) move(i, x[i] - x_[i]);
    }
    limits_.check();
  }
  moves_.clear();
}

SubsetWalk::Merit SubsetWalk::merit() const {
  Merit merit{rows_.plus_violation(0), linear_ + (quota_ ? model_.parts.constant : gained_)};
  if (quota_) merit.violation += std::max(0.0, *quota_ - gained_);
  return merit;
}

double SubsetWalk::violation_after(int i, double before) const {
  double sum = rows_.plus_change(before, i, 1);
  if (quota_) sum += std::max(0.0, *quota_ - gained_ - margins_[i]) - std::max(0.0, *quota_ - gained_);
  return sum > 1e-12 * before ? sum : 0;
}

// While a row is missed, the cost is what a unit makes up of that. Minus infinity if it is not to be taken.
double SubsetWalk::rate_of(int i, double violation) const {
  if (x_[i] >= box_.upper[i] || tabu_until_[i] > turn_) return -kInfinity;
  const double relief = violation - violation_after(i, violation);
  if (violation > 0) return relief > 1e-9 * violation ? (profit(i) == 0 ? -1e-100 : profit(i)) / relief : -kInfinity;
  return relief == 0 && profit(i) > 1e-13 * std::abs(gained_) ? profit(i) / costs_[i] : -kInfinity;
}

void SubsetWalk::fill() {
  for (int round = 0; round < kMostScans; ++round) {
    const double violation = merit().violation;
    if (violation == 0 && std::ranges::any_of(budgets_, [&](Entry row) { return rows_[row.column] > row.value; }))
      return;
    int best = -1;
    double best_rate = -kInfinity;
    for (const int i : free_) {
      if (violation == 0 && profit(i) <= best_rate * costs_[i]) continue;
      if (const double rate = rate_of(i, violation); rate > best_rate) std::tie(best, best_rate) = std::pair(i, rate);
    }
    work_ += (violation > 0 ? 10 : 3) * static_cast<double>(free_.size());
    if (best < 0) return;
    move(best, 1);
  }
  if (merit().violation > 0) fill_lazily();
  if (merit().violation == 0) fill_lazily();
}

// After Minoux: a rate can only fall, so an old one that is not the largest need not be worked out again. It stops
// once the rows are met, if they were not.
void SubsetWalk::fill_lazily() {
  double violation = merit().violation;
  const bool was_feasible = violation == 0;
  std::vector<std::pair<double, int>> heap;
  for (const int i : free_) heap.emplace_back(rate_of(i, violation), i);
  std::ranges::make_heap(heap);
  while (heap[0].first > -kInfinity && (was_feasible || violation > 0)) {
    std::ranges::pop_heap(heap);
    auto& [rate, i] = heap.back();
    rate = rate_of(i, violation);
    if (rate > -kInfinity && (heap.size() == 1 || rate >= heap[0].first)) {
      move(i, 1);
      violation = merit().violation;
      limits_.check();
    }
    std::ranges::push_heap(heap);
    work_ += 50;
  }
}

// Drops the units that cost more than they are needed.
void SubsetWalk::shed() {
  for (const int i : free_) {
    while (x_[i] > box_.lower[i] && (model_.parts.linear[i] < 0 || merit().violation > 0)) {
      const Merit before = merit();
      move(i, -1);
      if (merit().beats(before)) continue;
      undo(moves_.size() - 1);
      break;
    }
  }
}

void SubsetWalk::round(Point x) {
  Vector whole = box_.lower;
  std::vector<std::pair<double, int>> fractions;
  for (const int i : free_) {
    whole[i] = box_.clamp(i, std::floor(x[i] + 1e-6));
    if (x[i] - whole[i] > 0.3 && whole[i] < box_.upper[i]) fractions.emplace_back(whole[i] - x[i], i);
  }
  go_to(whole);
  std::ranges::sort(fractions);
  for (const auto& [fraction, i] : fractions) {
    const double before = merit().violation;
    const double after = violation_after(i, before);
    if (after < before || (after == before && profit(i) > 0)) move(i, 1);
  }
  fill();
  shed();
}

void SubsetWalk::exchange(int i) {
  move(i, -1);
  const std::int64_t until = std::exchange(tabu_until_[i], turn_ + 1);
  fill();
  tabu_until_[i] = until;
  if (quota_) shed();
}

void SubsetWalk::descend(double until) {
  for (std::size_t k = 0, in_vain = 0; in_vain < free_.size() && work_ < until; k = (k + 1) % free_.size(), ++in_vain) {
    const int i = free_[k];
    if (x_[i] <= box_.lower[i]) continue;
    limits_.check();
    moves_.clear();
    const Merit before = merit();
    exchange(i);
    if (merit().beats(before)) {
      in_vain = 0;
    } else {
      undo(0);
    }
  }
}

// Each turn takes the best exchange of a few units, though it may lose. What has left may not come back for some
// turns.
void SubsetWalk::wander(double until) {
  const auto draw = [&](std::size_t count) {
    random_ = random_ * 6364136223846793005U + 1442695040888963407U;
    return (random_ >> 33U) % count;
  };
  Vector best = x_;
  Merit best_merit = merit();
  std::vector<int> chosen;
  while (work_ < until) {
    limits_.check();
    chosen.clear();
    std::ranges::copy_if(free_, std::back_inserter(chosen), [&](int i) { return x_[i] > box_.lower[i]; });
    work_ += static_cast<double>(free_.size()) + 10;
    if (chosen.empty()) break;
    moves_.clear();
    int leaving = -1;
    Merit most{kInfinity};
    for (std::size_t k = 0, count = std::min<std::size_t>(1 + chosen.size() / 2, 12); k < count; ++k) {
      std::swap(chosen[k], chosen[k + draw(chosen.size() - k)]);
      exchange(chosen[k]);
      if (leaving < 0 || merit().beats(most)) std::tie(leaving, most) = std::pair(chosen[k], merit());
      undo(0);
    }
    exchange(leaving);
    tabu_until_[leaving] =
        ++turn_ + 2 + static_cast<std::int64_t>(draw(std::min<std::size_t>(8, 1 + free_.size() / 4)));
    if (merit().beats(best_merit)) std::tie(best, best_merit) = std::pair(x_, merit());
  }
  turn_ += 10;
  go_to(best);
}

}  // namespace drmax
