// Bounds a node by its linear program, and shrinks its box by what that program shows.
#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/bounds/pseudocosts.h"
#include "solver/bounds/reduced_costs.h"
#include "solver/bounds/relaxation.h"

namespace drmax {
namespace {

constexpr int kMostRounds = 50;
constexpr int kMostRoundsAtRoot = 500;
constexpr int kMostIdleRounds = 4;
constexpr int kRoundsForUnpricedRows = 2;
constexpr int kRoundsOfCovers = 1;
constexpr int kRoundsOfCoversAtRoot = 30;
constexpr double kWorthARound = 0.15;  // what cuts may gain, as a share of the distance to the cutoff
constexpr double kWorthARoundOfCalls = 0.5;
constexpr double kWorthAPass = 0.2;  // the mean share of the widths that tightening removed
constexpr double kNegligibleBlame = 0.01;
constexpr double kFractional = 1e-7;
constexpr double kWideInteger = 20;
constexpr int kMostVariablesToProbe = 200;  // with an LP per bound
constexpr double kWorkOfProbing = 1e7;      // beyond as much as the cuts took

class LpBounder final : public Bounder {
 public:
  explicit LpBounder(const Setting& setting)
      : setting_(setting), model_(setting.model), pseudocosts_(setting.model), is_convex_(model_.is_convex()) {}

  BoundResult bound(Visit& visit) override {
    if (!relaxation_) relaxation_.emplace(model_, setting_.options, setting_.limits);
    Node& node = visit.node;
    const double work_before = relaxation_->work();
    LpSolution solution = cut_rounds(visit);
    if (node.warm) pseudocosts_.learn(*node.warm, node.box, solution.bound.value, visit.incumbent.cutoff());
    BoundResult result{solution.bound.value};
    if (!solution.v.empty() && !visit.closed()) {
      result.promising.assign(solution.v.begin(), solution.v.begin() + model_.size());
      const std::shared_ptr<WarmStart> warm = relaxation_->warm_start(solution.v);
      warm->bound = solution.bound.value;
      node.warm = warm;
      solution.bound.duals.resize(model_.rows.size());
      node.duals = std::make_shared<Vector>(solution.bound.duals);
      const Vector scores = relaxation_->blame(solution.v);
      const Box before = node.box;
      tighten_by_reduced_costs(visit, solution.bound);
      if (node.depth == 0 && !is_convex_) tighten_by_programs(visit, solution.v, relaxation_->work() - work_before);
      result.shrank = shrinkage(before, node.box) > kWorthAPass;
      const auto trial = [&](int i, double lower, double upper) {
        relaxation_->set_bounds(i, lower, upper);
        const double bound = relaxation_->solve().bound.value;
        relaxation_->set_bounds(i, node.box.lower[i], node.box.upper[i]);
        return bound;
      };
      if (is_convex_ && !model_.curved.empty())
        result.split = pseudocosts_.choose(trial, *warm, node.box, visit.incumbent.cutoff());
      if (result.split) warm->split = result.split->variable;
      if (!result.split)
        result.split = choose_split(node, result.promising, scores, node.bound - visit.incumbent.cutoff());
    }
    result.work = (relaxation_->work() - work_before) / 10;
    return result;
  }

 private:
  LpSolution first_solution(const Visit& visit) {
    const Node& node = visit.node;
    if (node.warm) {
      relaxation_->enter(node.box, node.warm.get(), {});
      LpSolution solution = relaxation_->solve();
      if (solution.infeasible()) return solution;
      // Cuts from a box where f was vastly steeper can leave a bound that is all rounding.
      const double rounding = solution.v.empty() ? kInfinity : solution.bound.value - relaxation_->value_at(solution.v);
      if (rounding < std::abs(solution.bound.value - visit.incumbent.cutoff()) / 2) return solution;
    }
    std::vector<Vector> seeds{generic_middle(node.box)};
    if (Vector near = visit.incumbent.best().x; !near.empty()) {
      near = node.box.clamp(near);
      for (int i = 0; i < near.size(); ++i) near[i] += 1e-4 * (seeds[0][i] - near[i]);  // clear of singularities
      seeds.push_back(std::move(near));
    }
    relaxation_->enter(node.box, nullptr, seeds);
    return relaxation_->solve();
  }

  // Adds cuts while they may close the node, or take its bound a good part of the way.
  LpSolution cut_rounds(Visit& visit) {
    LpSolution solution = first_solution(visit);
    const int most_rounds = visit.node.depth == 0 ? kMostRoundsAtRoot : kMostRounds;
    const int most_idle = model_.curved.empty() ? kMostIdleRounds : 5 * kMostIdleRounds;
    for (int round = 0, idle = 0;; ++round) {
      visit.lower_bound_to(solution.bound.value);
      if (visit.closed() || solution.v.empty()) return solution;
      visit.incumbent.offer(Point(solution.v).first(model_.size()));
      if (visit.closed() || round == most_rounds || idle == most_idle) return solution;
      const double value = solution.bound.value;
      const bool has_cutoff = std::isfinite(visit.incumbent.cutoff());
      const double distance = has_cutoff ? value - visit.incumbent.cutoff() : std::abs(value) / 10;
      const double excess = relaxation_->find_cuts(
          solution.v, std::max(distance / 50, visit.incumbent.tolerance() / 50),
          /*with_covers=*/round < (visit.node.depth == 0 ? kRoundsOfCoversAtRoot : kRoundsOfCovers));
      const bool pays = excess > (model_.compiled ? kWorthARound : kWorthARoundOfCalls) * distance ||
                        (round == 0 && visit.node.depth == 0) || rows_need_cuts(solution.v, round, visit.node);
      if (!pays || !relaxation_->add_cuts()) return solution;
      LpSolution next = relaxation_->solve();
      if (next.v.empty() && !next.infeasible()) return solution;
      idle = next.bound.value < value - 1e-3 * distance ? 0 : idle + 1;
      solution = std::move(next);
    }
  }

  // No split brings a whole point any nearer to a convex row. And a row has no price until it has cuts.
  [[nodiscard]] bool rows_need_cuts(Point v, int round, const Node& node) const {
    const Relaxation::Cure cure = relaxation_->cure();
    if (cure.covers) return true;
    if (cure.unpriced && (node.depth == 0 || round < kRoundsForUnpricedRows)) return true;
    return cure.any && model_.is_whole(v);
  }

  // For each end of the box, how far can the variable go while the relaxation stays above the cutoff?
  void tighten_by_programs(Visit& visit, Point v, double work_of_cuts) {
    Box& box = visit.node.box;
    const double cutoff = visit.incumbent.cutoff();
    if (!std::isfinite(cutoff) || model_.size() > kMostVariablesToProbe) return;
    Box reached{Vector(v.begin(), v.end()), Vector(v.begin(), v.end())};  // no program can cut into this
    relaxation_->allow(kWorkOfProbing + work_of_cuts);
    for (int side = 0, failures = 0; side < 2 * model_.size() && failures < 8 && !relaxation_->is_spent(); ++side) {
      const int i = side % model_.size();
      const bool upper = side < model_.size();
      const double room = upper ? box.upper[i] - reached.upper[i] : reached.lower[i] - box.lower[i];
      if (model_.linear[i] || room <= 0.05 * box.width(i)) continue;
      relaxation_->aim(i, upper ? 1 : -1, cutoff);
      const LpSolution extreme = relaxation_->solve();
      const double width = box.width(i);
      (upper ? box.upper[i] : box.lower[i]) = box.clamp(i, upper ? extreme.bound.value : -extreme.bound.value);
      relaxation_->set_bounds(i, box.lower[i], box.upper[i]);
      visit.discarded = cutoff;
      failures = box.width(i) < 0.95 * width ? 0 : failures + 1;
      for (int j = 0; j < model_.size() && !extreme.v.empty(); ++j) {
        reached.lower[j] = std::min(reached.lower[j], extreme.v[j]);
        reached.upper[j] = std::max(reached.upper[j], extreme.v[j]);
      }
    }
    relaxation_->allow(kInfinity);
  }

  [[nodiscard]] double shrinkage(const Box& before, const Box& after) const {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < model_.size(); ++i) {
      if (model_.linear[i] || before.fixed(i)) continue;
      sum += 1 - after.width(i) / before.width(i);
      ++count;
    }
    return count == 0 ? 0 : sum / count;
  }

  // A variable that must be whole or at an end, and is not, comes first. Then the largest share of the error. A wide
  // integer is much like a continuous variable: splitting at its fraction gains little, and can go on for long.
  [[nodiscard]] std::optional<Split> choose_split(const Node& node, Point x, Point scores, double gap) const {
    const Box& box = node.box;
    const double negligible = std::isfinite(gap) ? kNegligibleBlame * gap / model_.size() : 0;
    std::optional<Split> best;
    std::tuple<bool, double, double> best_rank{false, negligible, 0};
    for (int i = 0; i < model_.size(); ++i) {
      if (box.fixed(i)) continue;
      double fraction = 0;
      if (!node.at_ends.empty() && node.at_ends[i])
        fraction = std::min(x[i] - box.lower[i], box.upper[i] - x[i]) / box.width(i);
      if (model_.integer[i]) fraction = std::abs(x[i] - std::round(x[i]));
      const bool fractional = fraction > kFractional;
      const bool wide = model_.integer[i] && box.width(i) > kWideInteger;
      const double score = fractional && wide ? std::max(scores[i], negligible) : scores[i];
      const std::tuple rank{fractional && !wide, score, fractional ? fraction : 0};
      if (rank <= best_rank) continue;
      best_rank = rank;
      best = {i, fractional ? x[i] : (box.clamp(i, x[i]) + box.middle(i)) / 2};
    }
    return best;
  }

  Setting setting_;
  const Model& model_;
  Pseudocosts pseudocosts_;
  bool is_convex_;
  std::optional<Relaxation> relaxation_;  // made late, since many solves need none
};

}  // namespace

std::unique_ptr<Bounder> lp_bounder(const Setting& setting) { return std::make_unique<LpBounder>(setting); }

}  // namespace drmax
