#include "solver/local/local_search.h"

#include "solver/local/bisection.h"
#include "solver/local/estimated_slopes.h"
#include "solver/local/ipopt.h"
#include "solver/local/projected.h"
#include "solver/local/vertex.h"
#include "solver/local/whole_moves.h"

namespace drmax {
namespace {

// The most nodes between two climbs. One call of Ipopt costs several hundred LPs.
constexpr int kLongestCheapWait = 63;
constexpr int kLongestCostlyWait = 4095;
constexpr double kShareOfWalks = 0.1;     // of the work of bounding
constexpr int kPatience = 30;             // in exchanges,
constexpr int kPatiencePerVariable = 10;  // and in single steps
constexpr double kTooWideToWalk = 1000;
constexpr double kWorkOfSettling = 2e7;  // as Lp counts it

// Its climb starts from a relaxed optimum, which needs values between whole numbers.
bool has_wide_integer(const Model& model) {
  for (int i = 0; i < model.size(); ++i) {
    if (model.integer[i] && !model.linear[i] && model.box.width(i) > kTooWideToWalk) return !model.values_only;
  }
  return false;
}

std::optional<Differences> hessian_of(const Model& model) {
  return model.values_only ? std::nullopt : Differences::of(model);
}

// Whole moves alone then find its points.
bool is_covering(const Model& model) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.integer[i] && !model.box.fixed(i)) return false;
  }
  return !model.curved.empty();
}

}  // namespace

LocalSearch::LocalSearch(const Model& model, const Plan& options, const Limits& limits)
    : model_(model),
      function_(with_estimated_slopes(model)),
      limits_(limits),
      precision_(std::min(options.mipgap, 1e-4) / 100),
      enabled_(!options.from_paper() && options.uses.local && !model.selection),
      use_ipopt_(options.uses.ipopt && !(model.parts.terms.empty() && model.curved.empty())),
      cheap_(model.curved.empty() && can_project(model.box, model.rows)),
      ration_((cheap_ && !model.has_integers()) || is_covering(model) ? kLongestCheapWait : kLongestCostlyWait),
      rescue_(kLongestCostlyWait),
      whole_ration_(kLongestCheapWait),
      close_ration_(kLongestCostlyWait),
      lp_(limits) {
  if (enabled_ && TabuSearch::suits(model)) tabu_.emplace(model, limits, options.seed);
}

// What stalls a projected ascent is mostly a kink, which stalls Ipopt too. So the linear program gets its turn first.
void LocalSearch::begin(Incumbent& incumbent) {
  rescue_.record(false);
  if (tabu_) {
    walk(incumbent.best().x.empty() ? model_.box.lower : Vector(incumbent.best().x), incumbent);
    allowance_ = tabu_->work();
    return;
  }
  const double before = incumbent.best().value;
  const bool goes_on = model_.has_integers() && !has_wide_integer(model_) && !incumbent.best().x.empty();
  climb(goes_on ? Vector(incumbent.best().x) : model_.start, incumbent);
  if (goes_on) polished_value_ = incumbent.best().value;
  // Far out in a wide box, values may overflow.
  if (incumbent.met_undefined() ||
      (cheap_ && !goes_on && incumbent.best().value == before && !incumbent.best().polished))
    climb(model_.box.clamp(Vector(model_.size())), incumbent);
}

void LocalSearch::climb(Point start, Incumbent& incumbent, bool stays_near) {
  if (!enabled_) return;
  if (tabu_) return walk(start, incumbent);
  if (!model_.has_integers()) {
    ascend(model_.box, start, incumbent, stays_near);
    return;
  }
  const Vector relaxed = has_wide_integer(model_) ? ascend(model_.box, start, incumbent, stays_near) : Vector{};
  const Vector x = greedy_and_swaps(model_, relaxed.empty() ? start : relaxed);
  incumbent.offer(x);
  ascend(model_.with_integers_fixed(x), x, incumbent, stays_near);
}

void LocalSearch::walk(Point start, Incumbent& incumbent) {
  const Vector x = tabu_->run(start, model_.rows.empty() ? kPatiencePerVariable * model_.size() : kPatience);
  incumbent.offer(x);
  const Box rest = model_.with_integers_fixed(x);
  if (rest.lower != rest.upper) ascend(rest, x, incumbent);
}

Vector LocalSearch::ascend(const Box& whole, Point start, Incumbent& incumbent, bool stays_near) {
  const Box box = with_sets_decided(model_.sets, whole, start);
  if (!model_.curved.empty()) return ascend_within_curves(box, start, incumbent, stays_near);
  LocalOptimum first;
  if (cheap_) {
    first = projected_ascent(*function_, box, model_.rows, start, precision_);
    if (!first.x.empty()) incumbent.offer_local_optimum(first.x, std::move(first.duals));
    if (first.converged || !rescue_.due()) return first.x;
  } else {
    const Columns variables{box, Vector(box.size()), model_.linear};
    first = vertex_ascent(*function_, variables, model_.rows, start, precision_, lp_);
    if (first.converged) incumbent.offer_local_optimum(first.x, std::move(first.duals));
    if (first.converged) return first.x;
    if (!first.x.empty()) incumbent.offer(first.x);
  }
  if (!use_ipopt_) return first.x;
  const double cutoff = incumbent.cutoff();
  const std::optional<Differences> hessian = box.lower == box.upper ? std::nullopt : hessian_of(model_);
  LocalOptimum optimum =
      ipopt_ascent(*function_, box, model_.rows, start, limits_, hessian ? &*hessian : nullptr, {}, stays_near);
  if (!optimum.x.empty()) {
    settle_linear_variables(box, optimum.x);
    incumbent.offer_local_optimum(optimum.x, std::move(optimum.duals));
  }
  rescue_.record(incumbent.best().value > cutoff);
  return optimum.x.empty() ? first.x : optimum.x;
}

Vector LocalSearch::ascend_within_curves(Box box, Point start, Incumbent& incumbent, bool stays_near) {
  if (!propagate(box, model_.rows, model_.integer)) return {};
  if (box.lower == box.upper) {
    incumbent.offer_local_optimum(box.lower, {});
    return box.lower;
  }
  LocalOptimum optimum;
  if (use_ipopt_) {
    const std::optional<Differences> hessian = hessian_of(model_);
    optimum = ipopt_ascent(*function_, box, model_.rows, start, limits_, hessian ? &*hessian : nullptr, model_.curved,
                           stays_near);
  }
  if (!optimum.x.empty()) settle_linear_variables(box, optimum.x);
  if (optimum.x.empty() || incumbent.offer_local_optimum(optimum.x, std::move(optimum.duals)) == -kInfinity)
    bisect_towards(model_, box, optimum.x.empty() ? start : optimum.x, incumbent);
  return optimum.x;
}

// A barrier drives a variable that costs nothing ever further from its bound, until the rows are all rounding.
void LocalSearch::settle_linear_variables(const Box& box, Vector& x) {
  Columns columns{box, model_.parts.linear, model_.linear};
  std::vector<Row> held;  // the nonlinear rows, with their nonlinear parts as they are
  for (const CurvedRow& row : model_.curved) {
    for (const int i : row.support()) columns.box.lower[i] = columns.box.upper[i] = x[i];
    held.push_back({row.linear.entries, row.linear.lower - row.evaluate(select(x, row.support()), {})});
    if (!std::isfinite(held.back().lower)) return;
  }
  bool any_open = false;
  for (int i = 0; i < box.size(); ++i) {
    if (!model_.linear[i]) columns.box.lower[i] = columns.box.upper[i] = x[i];
    any_open = any_open || columns.is_open(i);
  }
  if (!any_open) return;
  RowList rows = list_of(model_.rows);
  for (const Row& row : held) rows.push_back(&row);
  lp_.load(columns, rows);
  lp_.allow(kWorkOfSettling);
  Vector vertex = lp_.solve().v;
  const auto extent = [](Point v) { return std::abs(std::ranges::max(v, {}, [](double t) { return std::abs(t); })); };
  // Along a flat direction, Clp may stop further out still.
  if (!vertex.empty() && extent(vertex) <= 2 * extent(x) && model_.meets_rows(vertex)) x = std::move(vertex);
}

void LocalSearch::consider(Point promising, bool is_close, double work, Incumbent& incumbent) {
  const double before = incumbent.best().value;
  if (tabu_) {
    allowance_ += kShareOfWalks * work;
    if (promising.empty() || tabu_->work() > allowance_) return;
    walk(promising, incumbent);
    if (incumbent.best().value > before + incumbent.tolerance()) allowance_ = tabu_->work();
  } else if (!incumbent.best().polished && before > polished_value_ + incumbent.tolerance()) {
    climb(Vector(incumbent.best().x), incumbent);
    polished_value_ = incumbent.best().value;
  } else if (is_close && close_ration_.due()) {
    climb(promising, incumbent, /*stays_near=*/true);
    close_ration_.record(incumbent.best().value > before + incumbent.tolerance() / 10);
  } else if (!promising.empty() && !model_.curved.empty() && model_.has_integers() && model_.is_whole(promising)) {
    if (!enabled_ || !whole_ration_.due()) return;
    Vector x(promising.begin(), promising.end());
    for (int i = 0; i < x.size(); ++i) x[i] = model_.integer[i] ? std::round(x[i]) : x[i];
    ascend(model_.with_integers_fixed(x), x, incumbent);
    whole_ration_.record(incumbent.best().value > before + incumbent.tolerance());
  } else if (!promising.empty() && ration_.due()) {
    climb(promising, incumbent);
    const bool success = incumbent.best().value > before + incumbent.tolerance();
    for (int repeat = cheap_ ? 1 : 3; repeat > 0; --repeat) ration_.record(success);
  }
}

void LocalSearch::polish(Incumbent& incumbent) {
  if (!enabled_ || incumbent.best().polished || incumbent.best().x.empty()) return;
  const Vector x = incumbent.best().x;
  rescue_.record(false);
  ascend(model_.with_integers_fixed(x), x, incumbent);
}

}  // namespace drmax
