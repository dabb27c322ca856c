// For any levels z_i >= 0, client i gets at most z_i plus the sum over open sites j of max(0, b_ij - z_i). That is
// linear in the sites. Subgradient steps find good levels, and the reduced costs of that plane close sites.
#include "solver/subsets/screening.h"

#include "solver/base/matrix.h"
#include "solver/local/greedy.h"
#include "solver/lp/knapsack.h"

namespace drmax {
namespace {

constexpr int kMostSteps = 400;
constexpr int kPatience = 8;  // steps with no better bound, after which their length is halved
constexpr double kShortestStep = 0.004;
constexpr double kWorthACopy = 0.4;  // the share of the table's sites that is left
constexpr int kMostSwapsPerSite = 5;
constexpr std::size_t kMostLosses = 10'000'000;

using Line = Eigen::Map<const Eigen::ArrayXd>;

// Some of the sites, with a line for each client.
struct Table {
  Point entries;
  std::vector<int> sites;
  Vector copy = {};

  [[nodiscard]] int width() const { return static_cast<int>(sites.size()); }
  [[nodiscard]] int clients() const { return static_cast<int>(entries.size() / sites.size()); }
  [[nodiscard]] Line line(int client) const { return {entries.data() + client * sites.size(), width()}; }

  // For each site, the sum of its benefits beyond the clients' levels.
  [[nodiscard]] Eigen::ArrayXd surpluses(Point levels) const {
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(width());
    for (int i = 0; i < clients(); ++i) sums += (line(i) - levels[i]).max(0);
    return sums;
  }
};

// A choice of sites, with what each opening would gain. A move goes over the lines of the clients that it changes.
class Choice final : public Gains {
 public:
  Choice(const Table& table, const Benefits& benefits, const Limits& limits)
      : table_(table), benefits_(benefits), limits_(limits) {}

  bool start(Point x) override {
    x_.assign(x.begin(), x.end());
    levels_.assign(table_.clients(), 0);
    for (int j = 0; j < x_.size(); ++j) {
      for (int i = 0; i < levels_.size() && x_[j] > 0; ++i) levels_[i] = std::max(levels_[i], table_.line(i)[j]);
    }
    gains_ = table_.surpluses(levels_);
    return true;
  }
  double gain(int j, double to) override { return at_most(j, to); }
  [[nodiscard]] double at_most(int j, double /*to*/) const override {
    return benefits_.weight * gains_[j] + benefits_.linear[j];
  }
  void move(int j, double to) override {
    limits_.check();
    x_[j] = to;
    for (int i = 0; i < levels_.size(); ++i) {
      const Line line = table_.line(i);
      if (line[j] > levels_[i]) gains_ -= line.max(levels_[i]).min(line[j]) - levels_[i];
      levels_[i] = std::max(levels_[i], line[j]);
    }
  }
  [[nodiscard]] bool is_spent(std::size_t /*gains_to_come*/) const override { return false; }

 private:
  const Table& table_;
  const Benefits& benefits_;
  const Limits& limits_;
  Vector x_;
  Vector levels_;
  Eigen::ArrayXd gains_;
};

class Screening {
 public:
  Screening(const Benefits& benefits, Model& model, const Limits& limits,
            const std::function<void(Point, double, double)>& found)
      : benefits_(benefits),
        model_(model),
        limits_(limits),
        found_(found),
        table_{benefits.table, std::vector<int>(model.size())} {
    std::iota(table_.sites.begin(), table_.sites.end(), 0);
  }

  void run() {
    Choice choice(table_, benefits_, limits_);
    const Vector x = lazy_greedy(model_, model_.box.lower, choice).x;
    if (x.empty() || !model_.meets_rows_exactly(x)) return;
    take(x);
    static_cast<void>(price(first_));
    for (int swaps = kMostSwapsPerSite * static_cast<int>(open_.size()); swaps > 0 && swap(); --swaps) limits_.check();
    descend();
  }

 private:
  // Notes each client's best and second best benefit.
  void take(Point x) {
    x_.assign(x.begin(), x.end());
    open_.clear();
    for (int j = 0; j < x.size(); ++j) {
      if (x[j] > 0) open_.push_back(j);
    }
    first_.assign(table_.clients(), 0);
    second_ = first_;
    serving_.assign(first_.size(), -1);
    for (int i = 0; i < first_.size(); ++i) {
      for (int k = 0; k < open_.size(); ++k) {
        const double benefit = table_.line(i)[open_[k]];
        second_[i] = std::max(second_[i], std::min(first_[i], benefit));
        if (benefit > first_[i]) std::tie(first_[i], serving_[i]) = std::pair(benefit, k);
      }
    }
    value_ = benefits_.constant + dot(benefits_.linear, x) +
             benefits_.weight * std::accumulate(first_.begin(), first_.end(), 0.0);
    found_(x_, value_, bound_);
  }

  // Whitaker's interchange: one pass values every swap. It takes the best for each open site that still gains.
  bool swap() {
    if (open_.size() * x_.size() > kMostLosses) return false;
    Eigen::ArrayXXd losses = Eigen::ArrayXXd::Zero(table_.width(), std::ssize(open_));
    Eigen::ArrayXd gains = Eigen::ArrayXd::Zero(table_.width());
    for (int i = 0; i < first_.size(); ++i) {
      gains += (table_.line(i) - first_[i]).max(0);
      if (serving_[i] >= 0) losses.col(serving_[i]) += first_[i] - table_.line(i).max(second_[i]).min(first_[i]);
    }
    std::vector<std::tuple<double, int, int>> swaps;
    for (int k = 0; k < open_.size(); ++k) {
      std::tuple best(kRounding * std::abs(value_), open_[k], -1);
      for (int j = 0; j < x_.size() && !model_.box.fixed(open_[k]); ++j) {
        const double gain =
            benefits_.weight * (gains[j] - losses(j, k)) + benefits_.linear[j] - benefits_.linear[open_[k]];
        if (gain > std::get<0>(best) && x_[j] == 0 && !model_.box.fixed(j) && is_allowed(open_[k], j))
          best = {gain, open_[k], j};
      }
      if (std::get<2>(best) >= 0) swaps.push_back(best);
    }
    std::ranges::sort(swaps, std::greater());
    const double before = value_;
    for (const auto& [gain, out, in] : swaps) {
      if (x_[in] > 0 || !is_allowed(out, in) || !(gain_of(out, in) > kRounding * std::abs(value_))) continue;
      Vector x = x_;
      std::swap(x[out], x[in]);
      take(x);
    }
    return value_ > before;
  }

  [[nodiscard]] bool is_allowed(int out, int in) {
    std::swap(x_[out], x_[in]);
    const bool allowed = model_.meets_rows_exactly(x_);
    std::swap(x_[out], x_[in]);
    return allowed;
  }

  [[nodiscard]] double gain_of(int out, int in) const {
    double gain = 0;
    for (int i = 0; i < first_.size(); ++i)
      gain += std::max(table_.line(i)[in], serving_[i] >= 0 && open_[serving_[i]] == out ? second_[i] : first_[i]) -
              first_[i];
    return benefits_.weight * gain + benefits_.linear[in] - benefits_.linear[out];
  }

  // The bound at these levels, with the sites that its plane opens as its reduced costs above 0. It closes sites.
  DualBound price(Point levels) {
    limits_.check();
    const Eigen::ArrayXd surpluses = table_.surpluses(levels);
    const double raised = benefits_.weight * (1 + 2 * kEpsilon * table_.clients());
    Columns columns{model_.box, benefits_.linear, std::vector<bool>(model_.size())};
    for (int k = 0; k < table_.width(); ++k) columns.cost[table_.sites[k]] += raised * surpluses[k];
    const RowList rows = list_of(model_.rows);
    DualBound priced = dual_bound(columns, rows, knapsack_duals(columns, rows));
    Sum bound(priced.value);
    bound += benefits_.constant;
    bound += raised * std::accumulate(levels.begin(), levels.end(), 0.0);
    priced.value = bound.above();
    const double room = (priced.value - value_) * (1 + 1e-9) + kRounding * bound.magnitude() * table_.clients();
    for (int j = 0; j < model_.size(); ++j) {
      if (-priced.reduced[j] > room && x_[j] == 0) model_.box.upper[j] = 0;
    }
    if (priced.value < bound_) found_(x_, value_, bound_ = std::max(priced.value, value_));
    return priced;
  }

  // Polyak's steps, with some of the last direction kept.
  void descend() {
    Vector levels = first_;
    for (int i = 0; i < levels.size(); ++i) levels[i] = (first_[i] + second_[i]) / 2;
    Vector direction(levels.size());
    double length = 1;
    double lowest = kInfinity;
    for (int step = 0, idle = 0; step < kMostSteps && length > kShortestStep; ++step) {
      const DualBound priced = price(levels);
      if (!(priced.value - value_ > 1e-5 * std::abs(value_) && priced.value < kInfinity)) return;
      idle = priced.value < lowest ? 0 : idle + 1;
      lowest = std::min(lowest, priced.value);
      if (idle == kPatience) std::tie(length, idle) = std::pair(length / 2, 0);
      drop_closed_sites();
      std::vector<int> opened;
      for (int k = 0; k < table_.width(); ++k) {
        const int j = table_.sites[k];
        if (model_.box.lower[j] > 0 || (model_.box.upper[j] > 0 && priced.reduced[j] > 0)) opened.push_back(k);
      }
      for (int i = 0; i < levels.size(); ++i) {
        const auto offers = std::ranges::count_if(opened, [&](int k) { return table_.line(i)[k] > levels[i]; });
        direction[i] = 0.7 * direction[i] + 0.3 * (static_cast<double>(offers) - 1);
      }
      const double scale = length * (priced.value - value_) / benefits_.weight / (dot(direction, direction) + 1e-9);
      for (int i = 0; i < levels.size(); ++i) levels[i] = std::max(0.0, levels[i] + scale * direction[i]);
    }
  }

  void drop_closed_sites() {
    std::vector<int> kept;
    for (int k = 0; k < table_.width(); ++k) {
      if (model_.box.upper[table_.sites[k]] > 0) kept.push_back(k);
    }
    if (kept.empty() || static_cast<double>(kept.size()) > kWorthACopy * table_.width()) return;
    Vector copy;
    copy.reserve(kept.size() * table_.clients());
    for (int i = 0; i < table_.clients(); ++i) {
      for (const int k : kept) copy.push_back(table_.line(i)[k]);
    }
    table_.sites = select(table_.sites, kept);
    table_.entries = table_.copy = std::move(copy);
  }

  const Benefits& benefits_;
  Model& model_;
  const Limits& limits_;
  const std::function<void(Point, double, double)>& found_;
  Table table_;  // it has all sites until the descent
  Vector x_;
  std::vector<int> open_;
  Vector first_;
  Vector second_;
  std::vector<int> serving_;  // a place in open_, or -1
  double value_ = -kInfinity;
  double bound_ = kInfinity;
};

}  // namespace

void screen_sites(const Benefits& benefits, Model& model, const Limits& limits,
                  const std::function<void(Point, double, double)>& found) {
  Screening(benefits, model, limits, found).run();
}

}  // namespace drmax
