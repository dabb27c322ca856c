// Bounds a node of a general model by the ranges and the linear program of its lifting.
#include "solver/base/backoff.h"
#include "solver/base/generic.h"
#include "solver/bounds/block_prices.h"
#include "solver/bounds/lifted_program.h"
#include "solver/bounds/lifted_splits.h"
#include "solver/bounds/pseudocosts.h"
#include "solver/expression/proof/jets.h"
#include "solver/expression/proof/undefined.h"
#include "solver/lifting/goal.h"

namespace drmax {
namespace {

constexpr int kMostRounds = 40;
constexpr int kMostRoundsAtRoot = 200;
constexpr int kMostIdleRounds = 5;
constexpr int kMostPrices = 20;
constexpr int kLongestWait = 4095;
constexpr double kWorthARound = 0.15;  // what cuts may gain, as a share of the distance to the cutoff
constexpr double kWorthBlocks = 0.25;  // likewise, the first prices on blocks
constexpr double kWorthAPass = 0.2;    // the mean share of the widths that tightening removed
constexpr double kUnpriced = 0.02;  // what an error of a whole range counts with no price, as a share of that distance
constexpr double kWorkOfProbing = 2e7;

class LiftedBounder final : public SoleBounder {
 public:
  explicit LiftedBounder(const Setting& setting)
      : setting_(setting),
        model_(setting.model),
        lifting_(*setting.model.lifting),
        ranges_(lifting_, model_.sets, setting.limits),
        goal_(lifting_),
        program_(lifting_, ranges_, goal_.form(), setting.options, setting.limits),
        pseudocosts_(setting.model),
        blocks_(blocks_of(lifting_)) {}

 private:
  [[nodiscard]] double work() const override { return program_.work() / 10 + ranges_.work() / 3 + block_work_; }
  [[nodiscard]] const std::vector<Interval>& ranges() const { return ranges_.ranges(); }

  BoundResult bound_node(Visit& visit) override {
    Node& node = visit.node;
    const bool is_first = node.depth == 0 || !node.warm;
    // With no point, that is all that an empty node shows.
    if (lifting_.may_lack_value) visit.discarded = std::max(visit.discarded, kUndefined);
    enter(node);
    if (!propagates(visit)) return {};
    BoundResult result;
    LpSolution solution = cut_rounds(visit);
    if (node.warm) pseudocosts_.learn(*node.warm, node.box, solution.bound.value, goal_cutoff(visit));
    audit(visit);
    if (visit.closed()) return result;
    const bool is_blind = solution.v.empty() || solution.bound.value == kInfinity;
    // The simplified formula may have a value where the user's has none, as y * (z / y) has.
    const bool lacks_value = !is_blind && lifting_.may_lack_value && all_finite(lifting_.lifted(solution.v)) &&
                             !std::isfinite(model_.original->value(Point(solution.v).first(model_.size())));
    if ((is_blind || lacks_value) && model_.formula != nullptr &&
        surely_undefined(*model_.formula, model_.in_users_terms(node.box))) {
      visit.lower_bound_to(-kInfinity);
      return result;
    }
    if (is_blind) {
      result.promising = solution.v.empty() ? generic_middle(node.box)
                                            : Vector(solution.v.begin(), solution.v.begin() + model_.size());
      visit.incumbent.offer(result.promising);
      if (node.box.lower != node.box.upper || node.bound == kInfinity)
        result.ways = split_blindly(model_, lifting_, ranges_, node);
      return result;
    }
    result.promising.assign(solution.v.begin(), solution.v.begin() + model_.size());
    offer_neighbours(visit, result.promising);
    if (visit.closed()) return result;
    result.is_close = model_.is_whole(result.promising) &&
                      findings_.curable.priced + findings_.lasting.priced < distance(visit, solution.bound.value) / 2;
    const std::shared_ptr<WarmStart> warm = program_.warm_start(solution.v);
    warm->bound = solution.bound.value;
    const Vector prices = program_.prices(solution.bound);
    const std::vector<Interval> before = ranges();
    narrow_by_duals(visit, solution.bound);
    const std::optional<Split> fractional = pseudocosts_.choose(
        [&](int i, double lower, double upper) {
          return trial(i, {lower, upper}, before[i]);
        },
        *warm, node.box, goal_cutoff(visit));
    if (node.depth == 0) narrow_by_programs(visit, solution.v);
    if (!propagates(visit)) return result;
    audit(visit);
    warm->narrowed = ranges();
    warm->narrowed_above = above_;
    warm->blocks = node.warm ? node.warm->blocks : nullptr;
    node.warm = warm;
    result.shrank = shrinkage(before) > kWorthAPass;
    if (warm->blocks ? has_blocks(visit) : is_first && !result.shrank && has_blocks(visit) && block_ration_.due())
      price_blocks(visit, solution.bound, *warm, result);
    if (result.ways.empty() && lacks_value) result.ways = split_any_whole(lifting_, ranges(), solution.v);
    if (result.ways.empty()) result.ways = choose_ways(visit, solution, prices, fractional, *warm);
    return result;
  }

  void enter(const Node& node) {
    const bool inherits = node.warm && !node.warm->ranges.empty();
    ranges_.enter(inherits ? node.warm->narrowed : lifting_.ranges, !inherits);
    above_ = inherits ? node.warm->narrowed_above : -kInfinity;
    for (int i = 0; i < model_.size(); ++i) ranges_.narrow(i, {node.box.lower[i], node.box.upper[i]});
    for (const auto& [key, lower, upper] : node.restrictions) {
      if (const auto known = lifting_.columns_by_key.find(key); known != lifting_.columns_by_key.end())
        ranges_.narrow(known->second, {lower, upper});
    }
  }

  // False if that closes the node.
  bool propagates(Visit& visit) {
    const double cutoff = visit.incumbent.cutoff();
    above_ = std::max(above_, cutoff);
    visit.discarded = std::max(visit.discarded, cutoff);
    visit.lower_bound_to(ranges_.run(cutoff) ? ranges_.range_of(lifting_.objective).hi : -kInfinity);
    if (visit.closed()) return false;
    for (int i = 0; i < model_.size(); ++i)
      std::tie(visit.node.box.lower[i], visit.node.box.upper[i]) = std::pair(ranges()[i].lo, ranges()[i].hi);
    return true;
  }

  [[nodiscard]] double goal_cutoff(const Visit& visit) const { return goal_.least_for(visit.incumbent.cutoff()); }

  [[nodiscard]] double distance(const Visit& visit, double bound) const {
    const double cutoff = goal_cutoff(visit);
    return std::isfinite(cutoff) ? std::max(bound - cutoff, 1e-9 * std::abs(cutoff)) : 0.1 * std::abs(bound) + 1e-6;
  }

  LpSolution first_solution(const Visit& visit) {
    const Node& node = visit.node;
    if (node.warm && !node.warm->ranges.empty()) {
      program_.enter(node.warm.get(), {});
      LpSolution solution = program_.solve();
      if (solution.infeasible() || (!solution.v.empty() && solution.bound.value < kInfinity)) return solution;
    }
    std::vector<Vector> seeds{generic_middle(node.box)};
    if (!visit.incumbent.best().x.empty()) seeds.push_back(node.box.clamp(visit.incumbent.best().x));
    program_.enter(nullptr, seeds);
    LpSolution solution = program_.solve();
    // An unbounded program has no point to cut off, but a confined one has.
    for (double radius = 10; solution.v.empty() && !solution.infeasible() && radius < 1e6; radius *= 100) {
      program_.confine(radius);
      for (int round = 0; round < kMostIdleRounds; ++round) {
        const LpSolution within = program_.solve();
        if (within.v.empty()) break;
        static_cast<void>(program_.find_cuts(within, 0));
        if (!program_.add_cuts()) break;
      }
      program_.confine(kInfinity);
      solution = program_.solve();
    }
    return solution;
  }

  // Adds cuts while they may take the bound a good part of the way, or a whole point most of the way to the rows.
  LpSolution cut_rounds(Visit& visit) {
    LpSolution solution = first_solution(visit);
    const bool is_root = visit.node.depth == 0;
    for (int round = 0, idle = 0;; ++round) {
      visit.lower_bound_to(goal_.objective_below(solution.bound.value, ranges()));
      if (visit.closed() || solution.v.empty()) return solution;
      const Point x = Point(solution.v).first(model_.size());
      visit.incumbent.offer(x);
      if (visit.closed()) return solution;
      const double value = solution.bound.value;
      const double way = std::isfinite(value) ? distance(visit, value) : 0;
      findings_ = program_.find_cuts(solution, way / (20 + lifting_.size() - model_.size()) / 5);
      const auto& [curable, lasting, blame, fault] = findings_;
      const bool pays = curable.priced > (is_root ? kWorthARound / 10 : kWorthARound) * way ||
                        (curable.shares > lasting.shares && model_.is_whole(x)) ||
                        (curable.shares > 0.01 && round < (is_root ? 20 : 1));
      if (!pays || idle == kMostIdleRounds || round == (is_root ? kMostRoundsAtRoot : kMostRounds) ||
          !program_.add_cuts())
        return solution;
      LpSolution next = program_.solve();
      if (next.v.empty() && !next.infeasible()) return {next.bound};
      idle = next.bound.value < value - 1e-2 * way ? 0 : idle + 1;
      solution = std::move(next);
    }
  }

  // At a vertex, a strict comparison fails and a logarithm may have no value. And it may miss a step by rounding.
  void offer_neighbours(Visit& visit, Point x) const {
    if (!lifting_.has_jumps && !lifting_.may_lack_value) return;
    Vector inside = generic_middle(visit.node.box);
    for (int i = 0; i < inside.size(); ++i) inside[i] = x[i] + 1e-8 * (inside[i] - x[i]);
    visit.incumbent.offer(inside);
    if (const Vector round = with_round_numbers(model_, x); !std::ranges::equal(round, x)) visit.incumbent.offer(round);
  }

  double trial(int i, Interval part, Interval whole) {
    program_.set_bounds(i, part);
    const double bound = program_.solve().bound.value;
    program_.set_bounds(i, whole);
    return bound;
  }

  void narrow_by_duals(const Visit& visit, const DualBound& bound) {
    const double cutoff = goal_cutoff(visit);
    if (!std::isfinite(cutoff)) return;
    const double room = std::max(0.0, bound.value - cutoff) * (1 + 1e-9) + kRounding * std::abs(cutoff);
    program_.narrow_by_duals(bound, room, visit.node.depth == 0);
  }

  // For each end of an operand's range, how far can it go while the relaxation stays above the cutoff?
  void narrow_by_programs(const Visit& visit, Point v) {
    std::vector<bool> is_operand(lifting_.size());
    for (const Quantity& quantity : lifting_.quantities) {
      const bool is_bilinear = quantity.is_nonlinear() && !quantity.curve;
      for (const Operand& operand : quantity.operands) {
        if (operand.column >= 0 && quantity.is_nonlinear() &&
            (is_bilinear || lifting_.rows.size() > 2 || !ranges()[operand.column].bounded()))
          is_operand[operand.column] = true;
      }
    }
    std::vector<Interval> reached(v.begin(), v.begin() + lifting_.size());  // no program can cut into this
    Lp& lp = program_.lp();
    lp.allow(kWorkOfProbing);
    for (int side = 0; side < 2 * lifting_.size() && !lp.is_spent(); ++side) {
      const int j = side / 2;
      const bool upper = side % 2 == 0;
      const Interval range = ranges()[j];
      const double room = upper ? range.hi - reached[j].hi : reached[j].lo - range.lo;
      if (!is_operand[j] || !ranges_.is_needed(j) ||
          !(room > 0.02 * std::min(range.width(), kLargest) || room == kInfinity) ||
          (lifting_.quantities[j].whole && range.width() <= 1))
        continue;
      program_.aim(j, upper ? 1 : -1, goal_cutoff(visit));
      const LpSolution extreme = program_.solve();
      const double end = std::max(extreme.bound.value, upper ? range.lo : -range.hi);
      if (std::isfinite(end)) ranges_.narrow(j, upper ? Interval(-kInfinity, end) : Interval(-end, kInfinity));
      program_.set_bounds(j, ranges()[j]);
      for (int k = 0; k < lifting_.size() && !extreme.v.empty(); ++k) reached[k] = hull(reached[k], extreme.v[k]);
    }
    lp.allow(kInfinity);
  }

  [[nodiscard]] bool has_blocks(const Visit& visit) const {
    const auto is_ready = [&](int j) { return ranges()[j].bounded() && ranges_.is_needed(j); };
    const auto is_wrong = [&](const Block& block) {
      return std::ranges::any_of(block.columns, [&](int j) { return findings_.blame[j] > 0; });
    };
    return std::isfinite(goal_cutoff(visit)) && std::ranges::count_if(blocks_, is_wrong) > 1 &&
           std::ranges::all_of(blocks_,
                               [&](const Block& block) { return std::ranges::all_of(block.columns, is_ready); });
  }

  // It begins at a node that has no parent at hand, and goes on below for as long as it pays.
  void price_blocks(Visit& visit, const DualBound& linear, WarmStart& warm, BoundResult& result) {
    BlockPrices prices(setting_, lifting_, blocks_, ranges(), goal_.form(), program_.all_rows(), linear.duals);
    if (warm.blocks) prices.inherit(*warm.blocks);
    double bound = linear.value;
    bool pays = false;
    for (int round = 0; round < kMostPrices; ++round) {
      const bool may_gain = prices.lower(bound, goal_cutoff(visit));
      audit(visit, prices.cuts());
      visit.lower_bound_to(goal_.objective_below(bound, ranges()));
      pays = linear.value - bound > kWorthBlocks * distance(visit, linear.value);
      if (!may_gain || visit.closed() || !(pays || warm.blocks)) break;
    }
    block_work_ += prices.work();
    if (!warm.blocks) block_ration_.record(pays);
    warm.blocks = pays ? std::make_shared<BlockPoints>(std::move(prices.points())) : nullptr;
    if (!pays || prices.mixture().empty()) return;
    result.promising.assign(prices.mixture().begin(), prices.mixture().begin() + model_.size());
    result.is_close = true;
    result.shrank = false;
    visit.incumbent.offer(result.promising);
    if (const auto split = prices.disagreement())
      result.ways = split_column(lifting_, ranges(), split->variable, split->at);
  }

  [[nodiscard]] double shrinkage(std::span<const Interval> before) const {
    double sum = 0;
    int count = 0;
    for (int i = 0; i < model_.size(); ++i) {
      if (model_.linear[i] || before[i].width() == 0) continue;
      if (!before[i].bounded() && ranges()[i].bounded()) return 1;
      sum += before[i].bounded() ? 1 - ranges()[i].width() / before[i].width() : 0;
      ++count;
    }
    return count == 0 ? 0 : sum / count;
  }

  std::vector<Way> choose_ways(const Visit& visit, const LpSolution& solution, Point prices,
                               std::optional<Split> fractional, WarmStart& warm) {
    const Vector& v = solution.v;
    if (fractional) {
      warm.split = fractional->variable;
      if (auto ways = split_column(lifting_, ranges(), fractional->variable, fractional->at); !ways.empty())
        return ways;
    }
    if (auto ways = split_set(model_.sets, v); !ways.empty()) return ways;
    const double way = distance(visit, solution.bound.value);
    Vector weights(lifting_.size());
    for (int j = 0; j < lifting_.size(); ++j) {
      const double error = findings_.blame[j] + 0.05 * findings_.fault[j];
      if (error > 0)
        weights[j] = prices[j] * error / way + kUnpriced * std::min(1.0, error / program_.size_of(j, v[j]));
    }
    const Vector scores = scores_of(lifting_, ranges_, v, std::move(weights));
    const auto best = static_cast<int>(std::ranges::max_element(scores) - scores.begin());
    if (!(scores[best] > 0)) return split_blindly(model_, lifting_, ranges_, visit.node);
    const Interval range = ranges()[best];
    const double at = std::clamp(v[best], range.lo, range.hi);
    return split_column(
        lifting_, ranges(), best,
        range.bounded() && !lifting_.quantities[best].whole ? std::lerp(at, cut_point(range), 0.2) : at);
  }

  void audit(const Visit& visit, std::vector<Row> cuts = {}) const {
    if (model_.auditor == nullptr) return;
    const Node& node = visit.node;
    std::vector<Row> rows;
    for (int j = 0; j < lifting_.size(); ++j) {
      if (ranges_.is_needed(j)) rows.push_back({{{j, 1}}, ranges()[j].lo, ranges()[j].hi});
    }
    const auto in_node = [&](Point x) { return lifting_.admits(node.restrictions, x) ? program_.lifted(x) : Vector(); };
    model_.auditor->relaxed(model_, node.box, rows, in_node, {above_});
    const auto in_ranges = [&](Point x) {
      const Vector v = program_.lifted(x);
      for (int j = 0; j < lifting_.size(); ++j) {
        if (!std::isnan(v[j]) && !ranges()[j].contains(v[j])) return Vector();
      }
      return v;
    };
    for (const Row* row : program_.all_rows()) cuts.push_back(*row);
    model_.auditor->relaxed(model_, node.box, cuts, in_ranges, {});
  }

  Setting setting_;
  const Model& model_;
  Lifting lifting_;
  Propagation ranges_;
  Goal goal_;
  LiftedProgram program_;
  Pseudocosts pseudocosts_;
  std::vector<Block> blocks_;
  Backoff block_ration_{kLongestWait};
  double block_work_ = 0;
  LiftedProgram::Findings findings_;  // at the latest solution
  double above_ = -kInfinity;         // the ranges keep the points whose value is above this
};

}  // namespace

std::unique_ptr<Bounder> lifted_bounder(const Setting& setting) { return std::make_unique<LiftedBounder>(setting); }

}  // namespace drmax
