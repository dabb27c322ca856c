#include "solver/model/black_box.h"

namespace drmax {
namespace {

constexpr std::size_t kCacheBytes = 48 << 20;
constexpr std::size_t kEntriesOfASummand = 64;  // more would cost more to look up than they save
constexpr std::size_t kBytesOfAnEntry = 160;    // beside its point and gradient

std::string key_of(Point x) { return {reinterpret_cast<const char*>(x.data()), x.size_bytes()}; }

}  // namespace

BlackBox::BlackBox(const Problem& problem, Limits& limits)
    : problem_(problem),
      limits_(limits),
      capacity_(1 + kCacheBytes / (kBytesOfAnEntry + 2 * sizeof(double) * problem.variables.size())) {
  for (int i = 0; i < problem.variables.size(); ++i) {
    const Variable& variable = problem.variables[i];
    const double nearest = std::max(variable.lower, std::min(variable.upper, 0.0));
    const double whole = nearest > 0 ? std::ceil(nearest) : std::floor(nearest);
    if (variable.slope)
      linear_.push_back({i, *variable.slope, problem.values_only && variable.integer ? whole : nearest});
  }
}

BlackBox::BlackBox(const Problem& problem, const BlackBox& objective, std::size_t peers)
    : BlackBox(problem, objective.limits_) {
  capacity_ = 2 + capacity_ / std::max(peers, objective.problem_.row_functions.size());
  if (peers > 1) capacity_ = std::min(capacity_, kEntriesOfASummand);
  mutex_ = objective.mutex_;
}

bool BlackBox::may_ask(Point x) const {
  for (int i = 0; i < x.size() && problem_.values_only; ++i) {
    if (problem_.variables[i].integer && x[i] != std::round(x[i])) return false;
  }
  return true;
}

const BlackBox::Answer& BlackBox::answer(Point x) const {
  std::string key = key_of(x);
  if (const auto known = cache_.find(key); known != cache_.end()) {
    limits_.check();
    return known->second;
  }
  limits_.spend(1);
  Answer fresh{kNaN, Vector(x.size(), kNaN)};
  fresh.value = problem_.objective(x, fresh.gradient);
  if (problem_.values_only) fresh.gradient = {};
  if (cache_.size() >= capacity_) {
    cache_.erase(cache_.find(*oldest_first_.front()));
    oldest_first_.pop_front();
  }
  const auto entry = cache_.emplace(std::move(key), std::move(fresh)).first;
  oldest_first_.push_back(&entry->first);
  return entry->second;
}

double BlackBox::evaluate(Point x, std::span<double> gradient) const {
  Vector asked(x.begin(), x.end());
  for (double& value : asked) value += 0.0;  // -0 is the point 0
  for (const Linear& linear : linear_) asked[linear.variable] = linear.held_at;
  std::ranges::fill(gradient, kNaN);
  if (!may_ask(asked)) return kNaN;
  const std::scoped_lock lock(*mutex_);
  const Answer& known = answer(asked);
  std::copy(known.gradient.begin(), known.gradient.end(), gradient.begin());
  double value = known.value;
  for (const auto& [i, slope, held_at] : linear_) {
    value += slope * (x[i] - held_at);
    gradient[i] = slope;
  }
  return value;
}

double BlackBox::final_value(Point x) const {
  const std::scoped_lock lock(*mutex_);
  if (const auto known = cache_.find(key_of(x)); known != cache_.end()) return known->second.value;
  if (!may_ask(x)) return kNaN;
  Vector gradient(x.size());
  limits_.count(1);
  return problem_.objective(x, gradient);
}

}  // namespace drmax
