#include "solver/prepare/selection.h"

#include <fmt/format.h>

#include "solver/base/gap.h"
#include "solver/base/words.h"
#include "solver/expression/known_call.h"
#include "solver/expression/linear_form.h"
#include "solver/prepare/classify_rows.h"
#include "solver/subsets/bundles.h"
#include "solver/subsets/recognition.h"
#include "solver/subsets/screening.h"
#include "solver/subsets/walk.h"

namespace drmax {
namespace {

constexpr double kWidestVariable = 500;
constexpr double kMostUsualUnits = 4;
constexpr std::size_t kLargeTable = 40000;
constexpr double kNegligible = 1e-10;  // an error, as a share of a value

class SelectionFunction final : public Function {
 public:
  explicit SelectionFunction(std::shared_ptr<const SetFunction> f) : f_(std::move(f)) {}

  double evaluate(Point x, std::span<double> gradient) const override { return f_->evaluate(x, gradient); }
  [[nodiscard]] double value(Point x) const override { return f_->evaluate(x, {}); }

 private:
  std::shared_ptr<const SetFunction> f_;
};

// How far all variables can rise together: by the rows, and to a third of their mean range.
double usual_units(const Model& model) {
  double units = 0;
  for (int i = 0; i < model.size(); ++i) units += model.box.width(i) / 3 / model.size();
  for (const Row& row : model.rows) {
    double cost = 0;
    for (const auto& [i, value] : row.entries) cost += model.box.fixed(i) ? 0 : value;
    const double room = (cost > 0 ? row.upper : row.lower) - activity(row, model.box.lower).value();
    if (cost != 0) units = std::min(units, room / cost);
  }
  return units;
}

// With many units each, the variables are as good as continuous, and tangents at a relaxed optimum do better.
bool may_select(const Model& model, const Input& input) {
  for (int i = 0; i < model.size(); ++i) {
    if (!(model.box.width(i) <= (model.integer[i] ? kWidestVariable : 0))) return false;
  }
  const Plan& options = input.options;
  return input.problem.formula && options.reads_formulas() && !options.from_paper() && !options.is_general &&
         options.concave == 0 && model.curved.size() <= 1 && model.defined == 0 &&
         usual_units(model) <= kMostUsualUnits;
}

// A quadratic has better bounds of its own.
bool is_worth_selecting(const SetFunction& f) {
  return std::ranges::any_of(f.gains, [](const Gain& gain) { return gain.last - gain.first > 2; });
}

// The greatest common divisor of all by which the values can differ, if those are whole numbers; or else 0.
double step_of(const SetFunction& f) {
  std::int64_t step = 0;
  const auto takes = [&](double number) {
    if (number != std::rint(number) || !(std::abs(number) < 1e12)) return false;
    if (step != 1) step = std::gcd(step, static_cast<std::int64_t>(number));
    return true;
  };
  for (const Gain& gain : f.gains) {
    const Point sizes = Point(f.sizes).subspan(gain.first, gain.last - gain.first);
    const bool is_cover = gain.bend == Bend::kCap && gain.start == 0 && (sizes.empty() || sizes.back() >= 1);
    if (!(is_cover ? takes(gain.weight) : gain.bend == Bend::kBestOf && std::ranges::all_of(sizes, takes))) return 0;
  }
  return std::ranges::all_of(f.linear, takes) && f.error < 1e-5 ? static_cast<double>(step) : 0;
}

// The error is that of the worst corner, where the values may dwarf those of a good point.
bool is_too_rough(const Model& model, std::shared_ptr<const Selection> selection, const SetFunction& objective,
                  const Input& input) {
  if (objective.error <= input.options.mipgapabs / 10) return false;
  Model trial = model;
  trial.parts = {objective.constant, objective.linear};
  trial.selection = std::move(selection);
  SubsetWalk walk(trial, trial.selection->function, trial.box, input.limits);
  walk.round(trial.box.lower);
  const double value = objective.evaluate(walk.x(), {});
  return !(objective.error <= std::max(allowed_gap(input.options, value) / 100, kNegligible * std::abs(value)));
}

// Is the objective one large, full table, with each variable as the site of its own number?
std::optional<Benefits> large_table(const Model& model, const Formula& formula) {
  if (formula.known_calls.size() != 1 || !model.curved.empty() || !formula.reported.empty()) return std::nullopt;
  const Graph& graph = formula.graph;
  const LinearForm sum = flattened(graph, formula.root);
  const auto call = sum.atoms.size() == 1 ? formula.known_call(sum.atoms[0].column) : nullptr;
  if (!call || call->table.size() < kLargeTable || !(model.frame.sign * sum.atoms[0].value > 0)) return std::nullopt;
  const auto sites = graph.operands(sum.atoms[0].column);
  for (int i = 0; i < model.size(); ++i) {
    if (sites.size() != model.size() || graph.op(sites[i]) != Op::kVariable || graph.index(sites[i]) != i)
      return std::nullopt;
    if (!model.integer[i] || model.box.lower[i] < 0 || model.box.upper[i] > 1) return std::nullopt;
  }
  Benefits benefits{call->table, model.frame.sign * sum.atoms[0].value, model.frame.sign * sum.constant,
                    Vector(model.size())};
  for (const auto& [i, slope] : sum.linear) benefits.linear[i] = model.frame.sign * slope;
  return benefits;
}

void screen(const Benefits& benefits, Model& model, Solution& best, const Input& input) {
  model.assumption = input.options.check == 0 ? Assumption::kUnchecked : Assumption::kProved;
  screen_sites(benefits, model, input.limits, [&](Point x, double value, double bound) {
    best = {{x.begin(), x.end()}, value, std::abs(value)};
    model.ceiling = bound;
    input.show_best();
  });
}

void renumber(SetFunction& f, std::span<const int> support, int size) {
  Vector linear(size);
  for (std::size_t k = 0; k < support.size(); ++k) linear[support[k]] = f.linear[k];
  f.linear = std::move(linear);
  for (int& i : f.variables) i = support[i];
}

}  // namespace

bool select_as_written(Model& model, Solution& best, const Input& input) {
  if (!may_select(model, input)) return false;
  if (const std::optional<Benefits> benefits = large_table(model, *input.problem.formula))
    screen(*benefits, model, best, input);
  std::optional<SetFunction> objective = recognise(*input.problem.formula, model.frame.sign, model.box, input.limits);
  if (!objective) return false;
  auto selection = std::make_shared<Selection>();
  selection->step = std::ranges::min(model.box.lower) < 0 && !objective->gains.empty() ? 0 : step_of(*objective);
  std::shared_ptr<SetFunction> own(selection, &selection->function);
  if (model.curved.empty()) {
    *own = *std::move(objective);
  } else {
    const CurvedRow& row = model.curved[0];
    const Formula* formula = row.body->plain_formula();
    if (!objective->gains.empty() || formula == nullptr) return false;
    std::optional<SetFunction> body = recognise(*formula, row.sign, model.box.select(row.support()), input.limits);
    if (!body || body->gains.size() < 2) return false;
    if (body->error > row.tolerance + kNegligible * std::abs(row.linear.lower)) return false;
    renumber(*body, row.support(), model.size());
    for (const auto& [i, value] : row.linear.entries) body->linear[i] += value;
    selection->quota = row.linear.lower - kWidening * row.tolerance - body->error;
    selection->function = *std::move(body);
    own = std::make_shared<SetFunction>(*std::move(objective));
    own->index();
  }
  if (!is_worth_selecting(selection->function)) return false;
  form_bundles(selection->function);
  if (is_too_rough(model, selection, *own, input)) return false;
  model.function = counted(std::make_shared<SelectionFunction>(own), input.limits);
  model.original = framed(input.black_box, model.frame);
  model.parts = {own->constant, own->linear};
  model.error = own->error;
  model.linear.assign(model.size(), false);
  model.multilinear = model.linear;
  model.submodular = model.compiled = true;
  model.formula = input.problem.formula.get();
  model.assumption = input.options.check == 0 ? Assumption::kUnchecked : Assumption::kProved;
  input.note(fmt::format("Class proved: DR-submodular, as a sum of {} of whole variables",
                         counted(selection->function.gains.size(), "diminishing gain")));
  model.selection = std::move(selection);
  return true;
}

}  // namespace drmax
