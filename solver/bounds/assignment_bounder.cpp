// Bounds a selection whose gains have variables of their own, as targets have their weapons. With a price on each row,
// each gain is maximised alone and exactly, and that bounds the whole. The prices come from the best mixture of the
// bids so far: this is column generation.
#include <unordered_set>

#include "solver/bounds/bounder.h"
#include "solver/bounds/subset_points.h"
#include "solver/bounds/warm_start.h"
#include "solver/expression/algebra/id_table.h"
#include "solver/lp/master.h"
#include "solver/model/rows.h"
#include "solver/subsets/pricing.h"

namespace drmax {
namespace {

constexpr int kMostRounds = 1000;
constexpr int kSubgradientSteps = 16;
constexpr double kFirstStep = 0.02;  // of a price
constexpr double kPenalty = 100;     // for missing a row, in units of the largest gain
constexpr double kFractional = 1e-6;

class AssignmentBounder final : public SoleBounder {
 public:
  explicit AssignmentBounder(const Setting& setting)
      : setting_(setting), model_(setting.model), f_(model_.selection->function), columns_(model_.size()) {
    for (int k = 0; k < model_.rows.size(); ++k) {
      const Row& row = model_.rows[k];
      double size = 1e-100;
      for (const Entry& entry : row.entries) size = std::max(size, std::abs(entry.value));
      for (const auto& [i, value] : row.entries) columns_[i].push_back({k, value / size});
      row_units_.push_back(size);
    }
    const Vector least = f_.levels(model_.box.lower);
    for (std::size_t g = 0; g < f_.gains.size(); ++g) {
      const Gain& gain = f_.gains[g];
      if (gain.first < gain.last) unit_ = std::max(unit_, gain.at(least[g] + f_.sizes[gain.first]) - gain.at(least[g]));
    }
    for (const double slope : f_.linear) unit_ = std::max(unit_, std::abs(slope));
  }

 private:
  [[nodiscard]] double work() const override { return work_ + pricing_.work() / 30 + points_.work(); }
  [[nodiscard]] int gains() const { return static_cast<int>(f_.gains.size()); }

  BoundResult bound_node(Visit& visit) override {
    Node& node = visit.node;
    if (node.depth == 0) points_.begin(f_, node.box, visit.incumbent);
    open_master(visit);
    add_found();
    Vector centre = node.duals ? *node.duals : first_prices(visit);
    double best = bound_at(centre, node.box, {});
    Vector x;
    double step = kFirstStep;
    for (int round = 0; round < kMostRounds; ++round) {
      add_found();
      confine(centre, step);
      visit.lower_bound_to(best);
      if (visit.closed() || !master_->solve()) break;
      x = mixture();
      const bool is_confined = step < kPenalty && std::ranges::max(master_->weights().first(first_bid_)) > kFractional;
      if (model_.is_whole(x) && !is_confined) points_.offer(f_, x, visit.incumbent);
      const double value = f_.constant + unit_ * master_->value();
      if (best - value > 0.1 * std::max(0.0, value - visit.incumbent.cutoff()) + visit.incumbent.tolerance() / 100) {
        Vector prices = centre;
        for (std::size_t k = 0; k < prices.size(); ++k) prices[k] = master_->duals()[k] * unit_ / row_units_[k];
        const double bound = bound_at(prices, node.box, master_->duals());
        if (bound < best) std::tie(best, centre) = std::pair(bound, prices);
        const std::size_t before = bids_.size();
        add_found();
        if (bids_.size() > before) continue;
      }
      if (!is_confined) break;
      step *= 3;
    }
    work_ += master_->work() / 10;
    visit.lower_bound_to(step >= kPenalty && is_infeasible(node.box) ? -kInfinity : best);
    if (visit.closed() || x.empty()) return {};
    points_.seek(f_, node.box, x, work() - points_.work(), node.depth == 0, visit.incumbent);
    if (visit.closed()) return {};
    node.duals = std::make_shared<Vector>(centre);
    exclude(visit, centre);
    node.warm = warm_start(best - visit.incumbent.cutoff());
    return {.split = most_fractional(x, node.box)};
  }

  [[nodiscard]] bool is_infeasible(const Box& box) {
    Lp lp(setting_.limits);
    lp.load({box, Vector(box.size()), std::vector<bool>(box.size())}, list_of(model_.rows));
    const bool none = lp.solve().infeasible();
    work_ += lp.work() / 10;
    return none;
  }

  // From what one more unit would gain at the incumbent, some subgradient steps towards its value.
  Vector first_prices(Visit& visit) {
    const Box& box = visit.node.box;
    Vector prices(model_.rows.size());
    if (visit.incumbent.best().x.empty()) return prices;
    const Vector levels = f_.levels(box.clamp(visit.incumbent.best().x));
    for (int i = 0; i < box.size(); ++i) {
      if (box.fixed(i)) continue;
      const auto [g, size] = f_.uses_of(i)[0];
      const double margin = f_.gains[g].at(levels[g] + size) - f_.gains[g].at(levels[g]) + f_.linear[i];
      for (const auto& [k, value] : columns_[i]) {
        if (value > 0) prices[k] = std::max(prices[k], margin / (value * row_units_[k] * std::ssize(columns_[i])));
      }
    }
    Vector best_prices = prices;
    double best = kInfinity;
    double share = 0.5;
    for (int round = 0; round < kSubgradientSteps; ++round) {
      const double bound = bound_at(prices, box, {});
      if (bound < best) {
        std::tie(best, best_prices) = std::pair(bound, prices);
      } else {
        share *= 0.7;
      }
      visit.lower_bound_to(best);
      Vector x = box.lower;
      for (std::size_t k = 0; k < found_.size(); ++k) {
        if (k + 1 < found_.size() && found_[k + 1].gain == found_[k].gain) continue;
        for (const auto& [i, units] : tidied({found_[k].values}).entries) x[i] = units;
      }
      if (round < kSubgradientSteps / 2) found_.clear();
      add_found();
      Vector slopes(prices.size());
      for (std::size_t k = 0; k < prices.size(); ++k) {
        const Row& row = model_.rows[k];
        const double used = activity(row, x).value();
        slopes[k] = (used - (prices[k] > 0   ? row.upper
                             : prices[k] < 0 ? row.lower
                                             : std::clamp(used, row.lower, row.upper))) /
                    row_units_[k];
      }
      const double length = share * (bound - visit.incumbent.best().value) / dot(slopes, slopes);
      if (visit.closed() || !std::isfinite(length)) break;
      for (std::size_t k = 0; k < prices.size(); ++k) {
        const double price = prices[k] + length * slopes[k] / row_units_[k];
        prices[k] = prices[k] > 0 ? std::max(price, prices[k] / 2) : price;
      }
    }
    return best_prices;
  }

  // A row may be missed at a cost, which keeps its price within a step of the best so far.
  void confine(Point centre, double step) {
    double mean = 0;
    for (std::size_t k = 0; k < centre.size(); ++k)
      mean += std::abs(centre[k]) * row_units_[k] / unit_ / std::ssize(centre);
    for (int k = 0; k < centre.size(); ++k) {
      const double price = centre[k] * row_units_[k] / unit_;
      const double room = step < 1 ? step * (std::abs(price) + mean + 1e-9) / 2 : step * std::max(std::abs(price), 1.0);
      master_->set_cost(2 * k, price - room);
      master_->set_cost(2 * k + 1, -price - room);
    }
  }

  void add_found() {
    for (Bid& bid : std::exchange(found_, {})) {
      bid.values = tidied({std::move(bid.values)}).entries;
      std::uint64_t key = bid.gain;
      for (const auto& [i, units] : bid.values) key = mix(mix(key, i), bits(units));
      if (!keys_.insert(key).second) continue;
      const double value = column_of(bid, entries_);
      master_->add(value, entries_);
      bids_.push_back(std::move(bid));
    }
  }

  // Its rows are the model's, less what the variables of no gain do to them, and then one for each gain.
  void open_master(const Visit& visit) {
    const Box& box = visit.node.box;
    std::vector<Row> sides;
    for (std::size_t k = 0; k < model_.rows.size(); ++k) {
      double fixed = 0;
      for (const auto& [i, value] : model_.rows[k].entries) fixed += f_.uses_of(i).empty() ? value * box.lower[i] : 0;
      sides.push_back(
          {{}, (model_.rows[k].lower - fixed) / row_units_[k], (model_.rows[k].upper - fixed) / row_units_[k]});
    }
    sides.resize(sides.size() + gains(), {{}, 1, 1});
    master_.emplace(sides, setting_.limits);
    for (int k = 0; k < model_.rows.size(); ++k) {
      for (const double side : {1.0, -1.0}) master_->add(0, std::array{Entry{k, side}});
    }
    bids_.clear();
    keys_.clear();
    found_.clear();
    for (const Vector& x : {box.lower, visit.incumbent.best().x}) {
      for (int g = 0; g < gains() && !x.empty(); ++g) {
        Bid& bid = found_.emplace_back(Bid{g});
        for (int e = f_.gains[g].first; e < f_.gains[g].last; ++e) {
          if (const int i = f_.variables[e]; box.clamp(i, x[i]) != 0) bid.values.push_back({i, box.clamp(i, x[i])});
        }
      }
    }
    if (!visit.node.warm) return;
    const std::vector<Bid> corners(found_.begin(), found_.begin() + gains());
    std::ranges::copy_if(*visit.node.warm->bids, std::back_inserter(found_), [&](const Bid& bid) {
      const auto is_within = [&](Entry entry) { return box.clamp(entry.column, entry.value) == entry.value; };
      const auto is_listed = [&](Entry needed) {
        return std::ranges::find(bid.values, needed.column, &Entry::column) != bid.values.end();
      };
      return std::ranges::all_of(bid.values, is_within) && std::ranges::all_of(corners[bid.gain].values, is_listed);
    });
  }

  // Returns its value, in the master's units.
  double column_of(const Bid& bid, std::vector<Entry>& entries) const {
    const Gain& gain = f_.gains[bid.gain];
    double level = gain.start;
    double linear = 0;
    entries.clear();
    for (const auto& [i, units] : bid.values) {
      level += f_.uses_of(i)[0].size * units;
      linear += f_.linear[i] * units;
      for (const auto& [k, value] : columns_[i]) entries.push_back({k, value * units});
    }
    entries = tidied({std::move(entries)}).entries;
    entries.push_back({static_cast<int>(model_.rows.size()) + bid.gain, 1});
    return (gain.at(level) + linear) / unit_;
  }

  // Sets the profits at these prices, and returns what the rows and the variables of no gain add to the bound.
  Sum price_rows(Vector& prices, const Box& box) {
    Sum bound(f_.constant);
    profits_ = f_.linear;
    for (std::size_t k = 0; k < prices.size(); ++k) {
      const Row& row = model_.rows[k];
      const double side = prices[k] > 0 ? row.upper : row.lower;
      if (!std::isfinite(prices[k] * side)) prices[k] = 0;
      if (prices[k] == 0) continue;
      bound += prices[k] * side;
      for (const auto& [i, value] : row.entries) {
        profits_[i] -= prices[k] * value;
        bound.involve(prices[k] * value * box.magnitude(i));
      }
      work_ += static_cast<double>(row.entries.size()) / 30;
    }
    for (int i = 0; i < box.size(); ++i) bound += f_.uses_of(i).empty() ? profits_[i] * box.lower[i] : 0;
    return bound;
  }

  // Keeps the bids that would help the master at its duals, or with none all.
  double bound_at(Vector& prices, const Box& box, Point duals) {
    Sum bound = price_rows(prices, box);
    for (int g = 0; g < gains(); ++g) {
      if (g % 64 == 0) setting_.limits.check();
      pricing_.enter(f_, g, box, profits_);
      bound += pricing_.maximise(&found_);
    }
    if (duals.empty()) return bound.above();
    std::erase_if(found_, [&](const Bid& bid) {
      const double value = column_of(bid, entries_);
      return value - activity({entries_}, duals).value() < 1e-9;
    });
    return bound.above();
  }

  // No gain can give up more than the distance to the cutoff.
  void exclude(Visit& visit, Vector prices) {
    Box& box = visit.node.box;
    Sum bound = price_rows(prices, box);
    Vector maxima;
    for (int g = 0; g < gains(); ++g) {
      pricing_.enter(f_, g, box, profits_);
      bound += maxima.emplace_back(pricing_.maximise(nullptr));
    }
    const double room = bound.above() - visit.incumbent.cutoff() + kRounding * bound.magnitude();
    for (int g = 0; g < gains() && std::isfinite(room); ++g) {
      setting_.limits.check();
      pricing_.enter(f_, g, box, profits_);
      if (pricing_.exclude(maxima[g] - room, box) > 0) visit.discarded = visit.incumbent.cutoff();
    }
  }

  [[nodiscard]] Vector mixture() const {
    Vector x(model_.size());
    for (int i = 0; i < model_.size(); ++i) x[i] = f_.uses_of(i).empty() ? model_.box.lower[i] : 0;
    const Point weights = master_->weights().subspan(first_bid_);
    for (std::size_t k = 0; k < weights.size(); ++k) {
      for (const auto& [i, units] : bids_[k].values) x[i] += weights[k] * units;
    }
    return x;
  }

  [[nodiscard]] std::shared_ptr<WarmStart> warm_start(double room) const {
    auto kept = std::make_shared<std::vector<Bid>>();
    const Point reduced = master_->reduced_costs().subspan(first_bid_);
    for (std::size_t k = 0; k < reduced.size(); ++k) {
      if (-reduced[k] * unit_ <= room) kept->push_back(bids_[k]);
    }
    auto warm = std::make_shared<WarmStart>();
    warm->bids = std::move(kept);
    return warm;
  }

  // Weighted by what its gain has at stake.
  [[nodiscard]] std::optional<Split> most_fractional(Point x, const Box& box) const {
    std::optional<Split> best;
    double most = 0;
    for (int i = 0; i < box.size(); ++i) {
      const double fraction = std::abs(x[i] - std::round(x[i]));
      if (fraction < kFractional || box.fixed(i)) continue;
      const double score = fraction * f_.gains[f_.uses_of(i)[0].gain].weight;
      if (score > most) std::tie(most, best) = std::pair(score, Split{i, x[i]});
    }
    return best;
  }

  Setting setting_;
  const Model& model_;
  const SetFunction& f_;
  std::vector<std::vector<Entry>> columns_;  // each Entry names a row, and is in its unit
  Vector row_units_;
  double unit_ = 1e-100;
  Pricing pricing_;
  std::optional<Master> master_;
  int first_bid_ = 2 * static_cast<int>(model_.rows.size());  // among its columns
  std::vector<Bid> bids_;
  std::unordered_set<std::uint64_t> keys_;
  std::vector<Bid> found_;
  std::vector<Entry> entries_;
  Vector profits_;
  SubsetPoints points_{setting_};
  double work_ = 0;
};

}  // namespace

bool is_assignment(const Model& model) {
  const auto& [f, quota, step] = *model.selection;
  for (int i = 0; i < model.size(); ++i) {
    if (f.uses_of(i).size() > 1 || (f.uses_of(i).empty() && !model.box.fixed(i))) return false;
  }
  const auto can_be_priced = [](const Gain& gain) { return gain.bend != Bend::kBestOf && gain.bend != Bend::kCurve; };
  return !quota && model.rows.size() > 1 && f.gains.size() > 1 && std::ranges::all_of(f.gains, can_be_priced);
}

std::unique_ptr<Bounder> assignment_bounder(const Setting& setting) {
  return std::make_unique<AssignmentBounder>(setting);
}

}  // namespace drmax
