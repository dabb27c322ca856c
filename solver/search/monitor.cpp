#include "solver/search/monitor.h"

#include "solver/search/verdict.h"

namespace drmax {
namespace {

constexpr double kSecondsBetweenHooks = 0.1;
constexpr double kTraceSpacing = 1.05;  // the ratio of the times of two bounds, which keeps a long search's trace short

}  // namespace

void Monitor::observe(double in_hand) {
  const Solution& best = pool_.tree.best;
  const double now = limits_.seconds();
  const bool better = best.value > shown_value_;
  if (!better && now < std::min(next_hook_, next_trace_)) return;
  const double bound = std::min(traced_bound_, std::max(std::max(pool_.bound(), in_hand) + model_.error, best.value));
  Progress progress{now, pool_.tree.nodes, static_cast<std::int64_t>(pool_.open_nodes()), limits_.evaluations()};
  if (!best.x.empty()) progress.objective = model_.frame.sign * best.value;
  if (std::isfinite(bound)) progress.bound = model_.frame.sign * std::max(bound, best.value);
  shown_value_ = best.value;
  if (better || (now >= next_trace_ && bound < traced_bound_)) {
    trace_.push_back(progress);
    traced_bound_ = bound;
    next_trace_ = kTraceSpacing * now;
  }
  if (!better && now < next_hook_) return;
  next_hook_ = now + kSecondsBetweenHooks;
  if (!hooks_.progress) return;
  for (int i = 0; i < best.x.size(); ++i) progress.x.push_back(model_.frame.direction[i] * best.x[i] + 0.0);
  if (!hooks_.progress(progress)) throw Halt{Status::kInterrupted};
}

void Monitor::show(const Box& node) const {
  if (!hooks_.node) return;
  Box box = node;
  box.intersect(model_.box);
  box.reflect(model_.frame.direction);
  hooks_.node(box.lower, box.upper);
}

std::vector<Progress> Monitor::finish(const Result& result, bool keeps_points) {
  for (Progress& entry : trace_) entry.objective = keeps_points ? entry.objective : std::nullopt;
  for (Progress& entry : trace_) entry.bound = withdraws_bounds(result.status) ? std::nullopt : entry.bound;
  if (result.objective || result.bound) {
    const auto open = result.status == Status::kOptimal ? 0 : static_cast<std::int64_t>(pool_.open_nodes());
    trace_.push_back({result.seconds, result.nodes, open, result.evaluations, result.objective, result.bound});
  }
  return trace_;
}

}  // namespace drmax
