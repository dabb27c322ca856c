// Bounds a node of a selection by the planes of its bundles, and fixes variables by their reduced costs.
#include "solver/bounds/pseudocosts.h"
#include "solver/bounds/subset_points.h"
#include "solver/bounds/subset_program.h"
#include "solver/lp/knapsack.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr int kMostRounds = 30;
constexpr int kMostFirstRounds = 1000;
constexpr int kMostIdleRounds = 20;
constexpr int kRoundsOfSlackCuts = 5;
constexpr int kRoundsBetweenPoints = 4;
constexpr int kReliable = 3;
constexpr double kWorthARound = 0.5;  // what cuts may gain, as a share of the distance to the cutoff
constexpr double kWorthAFirstRound = 0.05;
constexpr double kWorthARestart = 0.7;  // the share of the free variables that is left

int free_variables(const Box& box) {
  int count = 0;
  for (int i = 0; i < box.size(); ++i) count += box.fixed(i) ? 0 : 1;
  return count;
}

class SubsetBounder final : public SoleBounder {
 public:
  explicit SubsetBounder(const Setting& setting)
      : model_(setting.model),
        selection_(*model_.selection),
        layout_(model_.box, selection_.function.bundles()),
        planes_(layout_),
        program_(model_, layout_, setting.options, setting.limits),
        pseudocosts_(model_, kReliable),
        points_(setting) {}

 private:
  [[nodiscard]] double bounding_work() const { return program_.work() / 10 + planes_.work() / 60; }
  [[nodiscard]] double work() const override { return bounding_work() + points_.work(); }
  [[nodiscard]] const SetFunction& f() const { return part_ ? *part_ : selection_.function; }

  // No value lies between the incumbent's and the next step.
  [[nodiscard]] double cutoff(const Visit& visit) const {
    return std::max(visit.incumbent.cutoff(), visit.incumbent.best().value + 0.99 * selection_.step);
  }

  // False if that closes the node.
  bool lower(Visit& visit, double bound) const {
    const double best = visit.incumbent.best().value;
    if (selection_.step > 0 && std::isfinite(bound + best))
      bound = std::min(bound, best + selection_.step * std::floor((bound - best) / selection_.step + 1e-3));
    visit.lower_bound_to(bound);
    return !visit.closed();
  }

  BoundResult bound_node(Visit& visit) override {
    Node& node = visit.node;
    const std::shared_ptr<const WarmStart> parent = node.warm;
    part_ = parent ? parent->part : nullptr;
    part_size_ = parent ? parent->part_size : free_variables(model_.box);
    is_first_ = !parent;
    if (node.depth == 0) points_.begin(f(), node.box, visit.incumbent);
    enter(node.box, parent.get());
    if (is_first_ && !adds_first_cuts(visit)) return {};
    const LpSolution solution = cut_rounds(visit);
    if (parent) pseudocosts_.learn(*parent, node.box, std::max(solution.bound.value, cutoff(visit)), cutoff(visit));
    audit(visit);
    if (visit.closed() || solution.v.empty()) return {};
    points_.seek(f(), box_, solution.v, bounding_work(), node.depth == 0, visit.incumbent);
    if (!lower(visit, solution.bound.value)) return {};
    const std::shared_ptr<WarmStart> warm = program_.warm_start();
    warm->x.assign(solution.v.begin(), solution.v.begin() + model_.size());
    std::tie(warm->bound, warm->part, warm->part_size) = std::tuple(solution.bound.value, part_, part_size_);
    fix(visit, solution.bound);
    const double least = cutoff(visit);
    const auto trial = [&](int i, double from, double to) {
      return std::max(program_.trial(i, from, to, least), least);
    };
    const std::optional<Split> split = pseudocosts_.choose(trial, *warm, node.box, least);
    if (split) warm->split = split->variable;
    node.warm = warm;
    return {.split = split, .shrank = !split && node.box != box_};
  }

  // Once many variables are fixed, the function is written anew without them.
  void enter(const Box& box, const WarmStart* inherited) {
    box_ = box;
    loaded_size_ = free_variables(box);
    if (loaded_size_ < kWorthARestart * part_size_) {
      part_ = std::make_shared<SetFunction>(f().within(box));
      part_size_ = loaded_size_;
    }
    planes_.enter(f(), box_);
    program_.enter(box, inherited);
  }

  // They are at the incumbent, with a tenth of its units spread evenly. Their sum is a bound before any program is
  // solved. False if that closes the node.
  bool adds_first_cuts(Visit& visit) {
    Vector x = visit.incumbent.best().x.empty() ? box_.lower : box_.clamp(visit.incumbent.best().x);
    double units = 0;
    for (int i = 0; i < box_.size(); ++i) units += x[i] - box_.lower[i];
    const double even = std::max(units, 1.0) / std::max(loaded_size_, 1);
    for (int i = 0; i < box_.size(); ++i) x[i] = std::lerp(x[i], box_.clamp(i, box_.lower[i] + even), 0.1);
    std::vector<Cut> cuts;
    Columns columns{box_, f().linear, std::vector<bool>(box_.size())};
    Sum bound(f().constant);
    int count = 0;
    planes_.at(x, Vector(f().bundles(), kInfinity), [&](Row& row) {
      ++count;
      bound += row.upper;
      for (const auto& [j, value] : row.entries) {
        if (j >= box_.size()) continue;
        columns.cost[j] -= value;
        bound.involve(value * box_.magnitude(j));
      }
      if (row.entries.size() > 1) cuts.push_back({std::make_shared<Row>(row)});
    });
    program_.add(std::move(cuts));
    if (selection_.quota || count < f().bundles()) return true;
    return lower(visit, (bound += knapsack_bound(columns, list_of(model_.rows)).value).above());
  }

  // The cuts that take more than `tolerance` off the solution v, and what they take off in all.
  [[nodiscard]] std::pair<std::vector<Cut>, double> cuts_at(Point v, double tolerance) {
    Vector enough(f().bundles());
    for (int b = 0; b < enough.size(); ++b) enough[b] = v[layout_.bundle(b)] - tolerance;
    std::vector<Cut> cuts;
    double excess = 0;
    planes_.at(v, enough, [&](Row& row) {
      const double own = violation(row, v);
      if (!(own > tolerance)) return;
      cuts.push_back({std::make_shared<Row>(row)});
      excess += own;
    });
    return {std::move(cuts), excess};
  }

  // Adds cuts while they may take the bound a good part of the way, or cut off a whole point.
  LpSolution cut_rounds(Visit& visit) {
    const double worth = is_first_ ? kWorthAFirstRound : kWorthARound;
    double before = kInfinity;
    for (int round = 1, idle = 0;; ++round) {
      LpSolution solution = program_.solve(cutoff(visit));
      const double value = solution.bound.value;
      if (!lower(visit, value) || solution.v.empty()) return solution;
      const Point x = Point(solution.v).first(model_.size());
      const bool is_whole = model_.is_whole(x);
      if (is_whole) points_.offer(f(), x, visit.incumbent);
      if (is_first_ && round % kRoundsBetweenPoints == 0)
        points_.seek(f(), box_, x, bounding_work(), false, visit.incumbent);
      if (!lower(visit, value)) return solution;
      const double way = std::isfinite(cutoff(visit)) ? value - cutoff(visit) : 0.01 * std::abs(value) + 1e-9;
      const double price = selection_.quota ? std::abs(solution.bound.duals[model_.rows.size()]) : 1;
      const bool is_priced = price > 0 && !(selection_.quota && is_whole);
      auto [cuts, excess] =
          cuts_at(solution.v, (is_priced ? worth * way / price : model_.curved[0].tolerance / 2) / (4 * f().bundles()));
      idle = value < std::exchange(before, value) - 1e-3 * way ? 0 : idle + 1;
      if (cuts.empty() || (is_priced && !is_whole && price * excess <= worth * way) || idle == kMostIdleRounds ||
          round == (is_first_ ? kMostFirstRounds : kMostRounds))
        return solution;
      if (is_first_) fix(visit, solution.bound);
      if (is_first_ &&
          (free_variables(visit.node.box) < kWorthARestart * loaded_size_ || round % kRoundsOfSlackCuts == 0)) {
        audit(visit);
        enter(visit.node.box, program_.warm_start().get());
      }
      program_.add(std::move(cuts));
    }
  }

  // Each unit by which a variable leaves its better end lowers the bound by its reduced cost.
  void fix(Visit& visit, const DualBound& bound) const {
    Box& box = visit.node.box;
    const double least = cutoff(visit);
    const double room = (bound.value - least) * (1 + 1e-9) + kRounding * std::abs(least);
    for (int i = 0; i < box.size(); ++i) {
      const double units = std::floor(room / std::abs(bound.reduced[i]));
      if (!(units < box_.width(i))) continue;
      if (bound.reduced[i] > 0) box.lower[i] = box.clamp(i, box_.upper[i] - units);
      if (bound.reduced[i] < 0) box.upper[i] = box.clamp(i, box_.lower[i] + units);
      visit.discarded = std::max(visit.discarded, selection_.step > 0 && least > visit.incumbent.cutoff()
                                                      ? visit.incumbent.best().value
                                                      : visit.incumbent.cutoff());
    }
  }

  void audit(const Visit& visit) const {
    if (model_.auditor == nullptr) return;
    std::vector<Row> rows;
    for (const Cut& cut : program_.cuts()) rows.push_back(*cut.row);
    model_.auditor->relaxed(model_, visit.node.box, rows,
                            [&](Point x) { return layout_.lifted(selection_.function, x); }, {});
  }

  const Model& model_;
  const Selection& selection_;
  Layout layout_;
  Planes planes_;
  SubsetProgram program_;
  Pseudocosts pseudocosts_;
  SubsetPoints points_;
  std::shared_ptr<const SetFunction> part_;  // of the function, for a box with so many free variables:
  int part_size_ = 0;
  Box box_;  // that is loaded
  int loaded_size_ = 0;
  bool is_first_ = false;  // the node has no cuts from a parent
};

}  // namespace

std::unique_ptr<Bounder> subset_bounder(const Setting& setting) { return std::make_unique<SubsetBounder>(setting); }

}  // namespace drmax
