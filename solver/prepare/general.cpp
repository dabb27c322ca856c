#include "solver/prepare/general.h"

#include "solver/lifting/propagation.h"
#include "solver/local/local_search.h"
#include "solver/prepare/classify.h"
#include "solver/prepare/classify_parts.h"
#include "solver/prepare/classify_rows.h"
#include "solver/prepare/lift.h"

namespace drmax {
namespace {

constexpr int kMostLiftings = 2;

SplitObjective classify_objective(Model& model, Solution& best, const Input& input) {
  const std::shared_ptr<const Formula>& formula = input.problem.formula;
  if (input.options.reads_formulas() && !has_opaque_part(*formula)) return {formula};
  std::optional<Formula> plain = has_several_summands(*formula) ? classify_beside_formula(model, input) : std::nullopt;
  if (!plain) classify(model, best, input);
  return {plain ? std::make_shared<const Formula>(*std::move(plain)) : nullptr, model.parts, model.error};
}

void classify_opaque_rows(Model& model, const Input& input) {
  std::vector<CurvedRow> plain;
  for (CurvedRow& row : std::exchange(model.curved, {}))
    (is_plain(row, input.options) ? plain : model.curved).push_back(std::move(row));
  classify_rows(model, input);
  std::ranges::move(plain, std::back_inserter(model.curved));
  std::ranges::stable_sort(model.curved, {}, [](const CurvedRow& row) { return std::pair(row.number, -row.sign); });
}

// Returns whether a variable has got a bound or a sign, with which the formulas may be simpler.
bool tighten(Model& model, Lifting& lifting, double known, const Limits& limits) {
  Propagation propagation(lifting, model.sets, limits);
  propagation.enter(lifting.ranges, true);
  if (!propagation.run(-kInfinity)) return false;  // the root finds that again
  lifting.ranges = propagation.ranges();
  model.ceiling = std::max(known, propagation.range_of(lifting.objective).hi);
  bool news = false;
  for (int i = 0; i < model.size(); ++i) {
    const Interval before{model.box.lower[i], model.box.upper[i]};
    const Interval now = lifting.ranges[i];
    news = news || (!model.linear[i] && (now.bounded() != before.bounded() || Sign::of(now) != Sign::of(before)));
    std::tie(model.box.lower[i], model.box.upper[i]) = std::pair(now.lo, now.hi);
  }
  model.start = model.box.clamp(model.start);
  return news;
}

}  // namespace

void generalise(Model& model, Solution& best, const Input& input) {
  model.general = true;
  model.assumption = Assumption::kProved;
  const SplitObjective objective = classify_objective(model, best, input);
  classify_opaque_rows(model, input);
  for (int round = 1;; ++round) {
    Lift lift(model, objective, input);
    lift.describe_function();
    if (lift.is_lone_product() && best.x.empty() && round == 1) {  // any point allows its logarithm
      Incumbent incumbent(model, input.options, best);
      LocalSearch(model, input.options, input.limits).begin(incumbent);
    }
    auto lifting = std::make_shared<Lifting>(lift.lifting(best.value));
    // In a later round, the box may be one that only the lifting has shown.
    const bool is_needed = round > 1 || !lift.needs_no_lifting();
    if (tighten(model, *lifting, best.value, input.limits) && is_needed && round < kMostLiftings) continue;
    if (is_needed) model.lifting = std::move(lifting);
    input.note(lift.summary());
    return;
  }
}

}  // namespace drmax
