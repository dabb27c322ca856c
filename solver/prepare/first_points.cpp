#include "solver/prepare/first_points.h"

#include "solver/base/share.h"
#include "solver/expression/evaluator/written.h"
#include "solver/expression/known_call.h"
#include "solver/local/greedy.h"
#include "solver/model/far_sides.h"
#include "solver/presolve/tightening.h"

namespace drmax {
namespace {

// Greedy on the written formula may visit so many operands, and make so many passes over it: about what its analysis
// takes.
constexpr double kWork = 2e5;
constexpr double kPasses = 24;
constexpr double kGainsToGoBy = 4;
// On a function it may ask for so many gains, and so many more for each variable.
constexpr double kGains = 200;
constexpr double kGainsPerVariable = 8;
constexpr double kMostMovedEntries = 2e7;  // each move evaluates all variables

// A gain costs only the nodes that its variable reaches. Each pass over the formula counts as an evaluation.
class FormulaGains final : public Gains {
 public:
  FormulaGains(const Formula& formula, double sign, Limits& limits)
      : formula_(formula), sign_(sign), limits_(limits), share_(limits) {}

  bool start(Point x) override {
    limits_.spend(1);
    written_.emplace(formula_, x);
    gains_ = passes_ = 0;
    return std::isfinite(written_->value());
  }
  double gain(int i, double to) override {
    ++gains_;
    limits_.check();
    if (written_->work() > (passes_ + 1) * written_->size()) {
      limits_.spend(1);
      ++passes_;
    }
    return sign_ * written_->gain(i, to);
  }
  void move(int i, double to) override { written_->move(i, to); }
  [[nodiscard]] bool is_spent(std::size_t gains_to_come) const override {
    const double to_come = gains_ < kGainsToGoBy + 1e-3 * static_cast<double>(gains_to_come)
                               ? 0
                               : 1.5 * static_cast<double>(gains_to_come) / gains_;
    return written_->work() * (1 + to_come) > kWork + kPasses * written_->size() || share_.is_spent();
  }

 private:
  const Formula& formula_;
  double sign_;
  Limits& limits_;
  Share share_;
  std::optional<WrittenFormula> written_;
  double gains_ = 0;
  double passes_ = 0;
};

// A gain costs a probe. The gradient at the point gives the guesses, which are exact for a multilinear function.
class FunctionGains final : public Gains {
 public:
  FunctionGains(SharedFunction f, const Limits& limits) : f_(std::move(f)), share_(limits) {}

  bool start(Point x) override {
    x_.assign(x.begin(), x.end());
    gradient_.resize(x.size());
    value_ = f_->evaluate(x_, gradient_);
    return std::isfinite(value_);
  }
  double gain(int i, double to) override {
    Probe probe{i, to};
    f_->probe(x_, {&probe, 1});
    ++gains_;
    return probe.value - value_;
  }
  [[nodiscard]] double at_most(int i, double to) const override { return gradient_[i] * (to - x_[i]); }
  void move(int i, double to) override {
    x_[i] = to;
    value_ = f_->evaluate(x_, gradient_);
    ++moves_;
  }
  [[nodiscard]] bool is_spent(std::size_t /*gains_to_come*/) const override {
    const auto size = static_cast<double>(x_.size());
    return gains_ > kGains + kGainsPerVariable * size || moves_ * size > kMostMovedEntries || share_.is_spent();
  }

 private:
  SharedFunction f_;
  Share share_;
  Vector x_;
  Vector gradient_;
  double value_ = kNaN;
  double gains_ = 0;
  double moves_ = 0;
};

// Their exchanges cost far less than a gain by a call.
bool has_design(const Input& input) {
  const Formula* formula = input.problem.formula.get();
  return formula != nullptr && input.options.reads_formulas() &&
         std::ranges::any_of(formula->known_calls, [](const auto& call) { return call.second->criterion.has_value(); });
}

const Formula* usable_formula(const Input& input) {
  const Formula* formula = input.problem.formula.get();
  return formula != nullptr && input.options.reads_formulas() && WrittenFormula::can_evaluate(*formula) ? formula
                                                                                                        : nullptr;
}

}  // namespace

FirstPoints::FirstPoints(const Model& model, Solution& best, const Input& input)
    : model_(model),
      best_(best),
      input_(input),
      formula_(usable_formula(input)),
      greedy_is_due_(model.has_integers() && input.options.uses.local && !has_design(input)) {}

Vector FirstPoints::corner() const {
  Vector x = without_far_sides(model_).lower;
  for (int i = 0; i < x.size(); ++i) x[i] = std::isfinite(x[i]) ? x[i] : model_.box.clamp(i, 0);
  return x;
}

// The rows may yet prove infeasible, so a point that needs their tolerance is not taken.
void FirstPoints::offer(Vector x) {
  if (x.empty()) return;
  for (int i = 0; i < x.size(); ++i) x[i] = model_.box.clamp(i, model_.integer[i] ? std::round(x[i]) : x[i]) + 0.0;
  if (x == best_.x || !model_.follows_definitions(x) || !model_.meets_rows_exactly(x)) return;
  if (formula_ != nullptr) input_.limits.spend(1);
  const double value =
      model_.frame.sign * (formula_ != nullptr ? WrittenFormula(*formula_, x).value() : input_.black_box->value(x));
  if (!std::isfinite(value) || value <= best_.value) return;
  best_ = {std::move(x), value, std::abs(value)};
  input_.show_best();
}

void FirstPoints::find() {
  const Vector lowest = corner();
  Vector start = lowest;
  for (int i = 0; i < start.size(); ++i) start[i] = std::isfinite(model_.start[i]) ? model_.start[i] : lowest[i];
  if (start != lowest) offer(start);
  offer(lowest);
  if (const Vector highest = without_far_sides(model_).upper; !model_.curved.empty() && all_finite(highest))
    offer(highest);
  if (!greedy_is_due_) return;
  const auto climb = [&](Gains&& gains) {
    Greedy greedy = lazy_greedy(model_, lowest, gains);
    greedy_is_due_ = !greedy.finished;
    offer(std::move(greedy.x));
  };
  if (formula_ != nullptr) return climb(FormulaGains(*formula_, model_.frame.sign, input_.limits));
  climb(FunctionGains(framed(input_.black_box, model_.frame), input_.limits));
}

void FirstPoints::find_by_rows() {
  if (input_.options.timelim == kInfinity && input_.options.evallim == kInfinity) return;
  if (best_.x.empty()) offer(model_.start);
  if (best_.x.empty()) offer(feasible_point(model_, model_.box, input_.limits));
}

void FirstPoints::finish() {
  Solution valued;
  if (!best_.x.empty()) Incumbent(model_, input_.options, valued).offer(best_.x);
  if (!valued.x.empty()) best_ = std::move(valued);
  if (!greedy_is_due_ || !model_.compiled) return;
  FunctionGains gains(model_.function, input_.limits);
  const Vector x = lazy_greedy(model_, corner(), gains).x;
  if (!x.empty()) Incumbent(model_, input_.options, best_).offer(x);
  input_.show_best();
}

}  // namespace drmax
