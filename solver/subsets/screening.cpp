// For any levels z_i >= 0, client i gets at most z_i plus the sum over open sites j of max(0, b_ij - z_i). That is
// linear in the sites. A descent finds good levels, and the reduced costs of that plane close sites.
#include "solver/subsets/screening.h"

#include "solver/base/matrix.h"
#include "solver/local/greedy.h"
#include "solver/local/lbfgs.h"
#include "solver/lp/knapsack.h"

namespace drmax {
namespace {

// As shares of what an open site adds to the bound.
constexpr std::array kTemperatures{0.03, 0.01, 0.003, 0.001, 0.0003};
constexpr double kWidestShift = 16;
constexpr int kStepsAtEach = 40;
constexpr double kWorthMoreSteps = 0.85;  // the share of the gap that the last ones left
constexpr double kNegligibleShare = 1e-5;
constexpr int kMostSwapsPerSite = 5;
constexpr std::size_t kMostLosses = 10'000'000;

using Line = Eigen::Map<const Eigen::ArrayXd>;

struct Table {
  Point entries;
  int sites;

  [[nodiscard]] int clients() const { return static_cast<int>(entries.size() / sites); }
  [[nodiscard]] Line line(int client) const {
    return {entries.data() + static_cast<std::size_t>(client) * sites, sites};
  }

  // For each site, the sum of its benefits beyond the clients' levels.
  [[nodiscard]] Eigen::ArrayXd surpluses(Point levels) const {
    Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(sites);
    for (int i = 0; i < clients(); ++i) sums += (line(i) - levels[i]).max(0);
    return sums;
  }
};

// A choice of sites, with what each opening would gain. A move goes over the lines of the clients that it changes.
class Choice final : public Gains {
 public:
  Choice(const Table& table, const Benefits& benefits, Vector floors, const Limits& limits)
      : table_(table), benefits_(benefits), floors_(std::move(floors)), limits_(limits) {}

  bool start(Point x) override {
    x_.assign(x.begin(), x.end());
    levels_ = floors_;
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
  Vector floors_;
  const Limits& limits_;
  Vector x_;
  Vector levels_;
  Eigen::ArrayXd gains_;
};

class Screening {
 public:
  Screening(const Benefits& benefits, Model& model, const Limits& limits,
            const std::function<void(Point, double, double)>& found)
      : benefits_(benefits), model_(model), limits_(limits), found_(found), table_{benefits.table, model.size()} {}

  void run() {
    seek(Vector(table_.clients()));
    if (!best_.empty()) descend();
  }

 private:
  // Greedy, for clients that already have these levels, and then swaps. Ends at the best point so far.
  void seek(Vector levels) {
    Choice choice(table_, benefits_, std::move(levels), limits_);
    const Vector x = lazy_greedy(model_, model_.box.lower, choice).x;
    if (x.empty() || !model_.meets_rows_exactly(x)) return;
    take(x);
    if (bound_ == kInfinity) static_cast<void>(price(first_));
    for (int swaps = kMostSwapsPerSite * static_cast<int>(open_.size()); swaps > 0 && swap(); --swaps) limits_.check();
    take(Vector(best_));
  }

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
    if (value_ <= record_) return;
    found_(best_ = x_, record_ = value_, bound_);
  }

  // Whitaker's interchange: one pass values every swap. It takes the best for each open site that still gains.
  bool swap() {
    if (open_.size() * x_.size() > kMostLosses) return false;
    Eigen::ArrayXXd losses = Eigen::ArrayXXd::Zero(table_.sites, std::ssize(open_));
    Eigen::ArrayXd gains = Eigen::ArrayXd::Zero(table_.sites);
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
    for (int k = 0; k < table_.sites; ++k) columns.cost[k] += raised * surpluses[k];
    DualBound priced = knapsack_bound(columns, list_of(model_.rows));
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

  // The knapsack's choice is softened, so that the bound is nearly smooth in the levels and L-BFGS can lower it.
  void descend() {
    if (model_.rows.size() != 1 || open_.empty()) return;
    const auto clients = std::ssize(first_);
    const Line first(first_.data(), clients);
    const Eigen::ArrayXd middle = (first + Line(second_.data(), clients)) / 2;
    const double unit = (first - middle).mean();
    if (!(unit > 0)) return;
    const double of_a_site = benefits_.weight * unit * static_cast<double>(clients) / static_cast<double>(open_.size());
    Eigen::MatrixXf moves = Eigen::MatrixXf::Zero(clients, 1);
    Vector levels(clients);
    for (const double temperature : kTemperatures) {
      const auto slopes = [&](const Eigen::MatrixXf& at, Eigen::MatrixXf& gradient) {
        Eigen::ArrayXd::Map(levels.data(), clients) = (middle + unit * at.cast<double>().array()).max(0);
        const std::vector<Entry> shares = softened(price(levels), temperature * of_a_site);
        gradient.setConstant(clients, 1, -1);
        for (int i = 0; i < clients; ++i) {
          for (const auto& [j, share] : shares)
            gradient(i) += table_.line(i)[j] > levels[i] ? static_cast<float>(share) : 0;
          if (levels[i] == 0) gradient(i) = std::max(gradient(i), 0.0F);
        }
      };
      if (bound_ - value_ <= kNegligibleShare * std::abs(value_)) return;
      for (double before = kInfinity;
           bound_ - value_ < kWorthMoreSteps * before && bound_ - value_ > kNegligibleShare * std::abs(value_);) {
        before = bound_ - value_;
        lbfgs_ascent(slopes, moves, kStepsAtEach);
      }
      seek(levels);
    }
  }

  // How far each site is open, by a logistic curve of its reduced cost. The row's price is shifted until that fills the
  // row.
  [[nodiscard]] std::vector<Entry> softened(const DualBound& priced, double temperature) const {
    const Row& row = model_.rows[0];
    Eigen::ArrayXd sizes = Eigen::ArrayXd::Zero(table_.sites);
    for (const auto& [j, size] : row.entries) sizes[j] = size;
    const auto all = [&](const Vector& numbers) { return Line(numbers.data(), table_.sites); };
    Eigen::ArrayXd shares;
    double shift = 0;
    for (double step = kWidestShift / sizes.abs().maxCoeff(); step > 1e-3 / sizes.abs().maxCoeff(); step /= 2) {
      shares = (1 + (shift * sizes - all(priced.reduced) / temperature).min(50).exp()).inverse();
      shares = shares.min(all(model_.box.upper)).max(all(model_.box.lower));
      shift += (shares * sizes).sum() > (std::isfinite(row.upper) ? row.upper : row.lower) ? step : -step;
    }
    std::vector<Entry> open;
    for (int j = 0; j < table_.sites; ++j) {
      if (shares[j] > kNegligibleShare) open.push_back({j, shares[j]});
    }
    return open;
  }

  const Benefits& benefits_;
  Model& model_;
  const Limits& limits_;
  const std::function<void(Point, double, double)>& found_;
  Table table_;
  Vector best_;
  double record_ = -kInfinity;
  Vector x_;  // the point in hand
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
