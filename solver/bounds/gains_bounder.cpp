// Bounds a node of whole variables from few values. From the lowest corner l, a DR-submodular function gains at most
// g_i = f(l + e_i) - f(l) with each step in variable i. Gains only fall as that corner rises, so an ancestor's serve
// too, and as in lazy greedy one is found afresh only if the bound has a use for it.
#include "solver/bounds/bounder.h"
#include "solver/bounds/known_values.h"
#include "solver/bounds/reduced_costs.h"
#include "solver/check/by_values.h"
#include "solver/lp/knapsack.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr double kFewSteps = 6;  // with more, the gains at one corner say too little

// By the mean cost of a step. Each step in a variable outside the row counts too.
bool allows_few_steps(const Row& row, const Box& box) {
  double cost = 0;
  double inside = 0;
  double all = 0;
  for (int i = 0; i < box.size(); ++i) all += box.width(i);
  for (const auto& [i, value] : row.entries) {
    cost += value * box.width(i);
    inside += box.width(i);
  }
  const double room = (cost > 0 ? row.upper : row.lower) - activity(row, box.lower).value();
  return all - inside + room / cost * inside <= kFewSteps;
}

class GainsBounder final : public Bounder {
 public:
  explicit GainsBounder(const Setting& setting)
      : model_(setting.model), rows_(list_of(model_.rows)), known_(model_.box.lower) {}

  BoundResult bound(Visit& visit) override {
    Node& node = visit.node;
    if (std::ranges::none_of(model_.rows, [&](const Row& row) { return allows_few_steps(row, node.box); })) return {};
    const double value = model_.function->value(node.box.lower);
    if (!std::isfinite(value)) return {};
    note(node.box.lower, value, visit);
    Columns columns{node.box, node.gains ? *node.gains : Vector(model_.size(), kInfinity),
                    std::vector<bool>(model_.size())};
    std::vector<bool> is_fresh(model_.size());
    for (int i = 0; i < model_.size(); ++i) {
      if (node.box.fixed(i)) columns.cost[i] = 0;
      if (columns.cost[i] == kInfinity && !(is_fresh[i] = renew(visit, i, value, columns.cost[i]))) return {};
    }
    BoundResult result;
    DualBound priced;
    while (true) {
      priced = price(columns, value);
      result.work += 20 + model_.size();
      visit.lower_bound_to(result.bound = priced.value);
      if (visit.closed()) return result;
      const int i = most_wanted(node.box, priced.reduced, is_fresh);
      if (i < 0 || priced.reduced[i] < -kRounding * std::abs(columns.cost[i])) break;
      if (const double known = known_.least_gain(node.box.lower, i); known < columns.cost[i]) {
        columns.cost[i] = known;
      } else if (!(is_fresh[i] = renew(visit, i, value, columns.cost[i]))) {
        return {};
      }
    }
    node.gains = std::make_shared<Vector>(columns.cost);
    if (const int i = most_wanted(node.box, priced.reduced, std::vector<bool>(model_.size())); i >= 0)
      result.split = Split{i, node.box.lower[i]};
    tighten_by_reduced_costs(visit, priced);
    if (!round_inward(node.box, model_.integer)) visit.lower_bound_to(-kInfinity);
    result.shrank = result.split && node.box.fixed(result.split->variable);
    return result;
  }

 private:
  void note(Point x, double value, Visit& visit) {
    known_.record(x, value);
    if (value > visit.incumbent.best().value) visit.incumbent.offer(x);
  }

  // False if the step leads to no value.
  bool renew(Visit& visit, int i, double value, double& gain) {
    Vector x = visit.node.box.lower;
    ++x[i];
    const double next = model_.function->value(x);
    note(x, next, visit);
    Sum fresh(next);
    fresh -= value;
    if (model_.assumption == Assumption::kSampled &&
        fresh.value() - gain > kNoiseOfGain * (fresh.magnitude() + std::abs(gain) + visit.incumbent.best().magnitude))
      throw rising_gain(model_.frame, i, gain, fresh.value(), "The search has met that");
    gain = fresh.above();
    return gain < kInfinity;
  }

  [[nodiscard]] DualBound price(const Columns& columns, double value) const {
    DualBound priced = knapsack_bound(columns, rows_);
    Sum bound(priced.value);
    bound += value;
    for (int i = 0; i < columns.size(); ++i) bound -= columns.cost[i] * columns.box.lower[i];
    priced.value = bound.above();
    return priced;
  }

  static int most_wanted(const Box& box, Point reduced, const std::vector<bool>& passed_over) {
    int best = -1;
    for (int i = 0; i < box.size(); ++i) {
      if (!box.fixed(i) && !passed_over[i] && (best < 0 || reduced[i] > reduced[best])) best = i;
    }
    return best;
  }

  const Model& model_;
  RowList rows_;
  KnownValues known_;
};

}  // namespace

std::unique_ptr<Bounder> gains_bounder(const Setting& setting) { return std::make_unique<GainsBounder>(setting); }

}  // namespace drmax
