// A quadratic term has a column for each of its products x_i x_j. Every cut is a product of two affine functions that
// are non-negative in the node, written in those columns: two bounds give McCormick's inequalities, and a bound and a
// row give those of the reformulation-linearisation technique (RLT). A concave square lies below its tangents.
#include "solver/terms/cutters.h"

namespace drmax {
namespace {

enum Kind : int { kMcCormick, kSquare, kRowTimesBound };

// sign * (x_variable - at), which is non-negative in the box.
struct Distance {
  int variable;
  double sign;
  double at;
};

// side - entries . x, which is non-negative at feasible points.
struct Slack {
  std::vector<Entry> entries;
  double side;
};

class QuadraticCutter final : public Cutter {
 public:
  explicit QuadraticCutter(const Site& site)
      : value_(site.value), integer_(site.integer), pairs_of_(site.integer.size()) {
    for (const auto& [first, second, weight] : std::get<QuadraticForm>(site.term.form).monomials) {
      const Pair pair{site.term.support[first], site.term.support[second], weight,
                      site.columns.add(0, 0, weight, false)};
      pairs_of_[pair.i].push_back({pair.j, static_cast<int>(pairs_.size())});
      if (pair.i != pair.j) pairs_of_[pair.j].push_back({pair.i, static_cast<int>(pairs_.size())});
      pairs_.push_back(pair);
    }
    for (auto& partners : pairs_of_) std::sort(partners.begin(), partners.end());
    for (const Row& row : site.rows) {
      add_slack(row, 1, row.upper);
      add_slack(row, -1, -row.lower);
    }
  }

  void enter(const Box& box, Columns& columns) override {
    box_ = box;
    columns.box.lower[value_] = columns.box.upper[value_] = 0;  // the products' columns carry the cost themselves
    for (const Pair& pair : pairs_) {
      const auto [least, most] =
          std::minmax({box.lower[pair.i] * box.lower[pair.j], box.lower[pair.i] * box.upper[pair.j],
                       box.upper[pair.i] * box.lower[pair.j], box.upper[pair.i] * box.upper[pair.j]});
      columns.box.lower[pair.column] = pair.i == pair.j ? std::max(0.0, least) : least;
      columns.box.lower[pair.column] -= kRounding * std::abs(least);
      columns.box.upper[pair.column] = most + kRounding * std::abs(most);
    }
  }

  void separate(Separation& request) override {
    if (request.v[value_] == kInfinity) return;  // the columns' bounds are enough for a start
    const double tolerance = request.tolerance / static_cast<double>(pairs_of_.size());
    double curable = 0;
    for (int p = 0; p < pairs_.size(); ++p) {
      const Recipe recipe = best_recipe(p, request.v);
      const double excess = std::abs(pairs_[p].weight) * violation(recipe, request.v);
      if (excess <= tolerance) continue;
      curable += excess;
      request.cuts.push_back({remake(recipe), false, recipe});
    }
    request.ceiling[value_] = -curable - separate_rows(request, tolerance);
  }

  std::shared_ptr<const Row> remake(const Recipe& recipe) override {
    if (recipe.kind == kRowTimesBound) return row_times(slacks_[recipe.first], distance(recipe.second, recipe.at > 0));
    const Pair& pair = pairs_[recipe.first];
    const auto [a, b] = factors(recipe);
    // sign * (x_i - a)(x_j - b) >= 0
    const double sign = a.sign * b.sign;
    Sum constant(sign * a.at * b.at);
    constant.involve(box_.magnitude(pair.i) * box_.magnitude(pair.j));
    auto row = std::make_shared<Row>();
    row->entries = {{pair.i, sign * b.at}, {pair.j, sign * a.at}, {pair.column, -sign}};
    if (pair.i == pair.j) row->entries = {{pair.i, sign * (a.at + b.at)}, {pair.column, -sign}};
    row->upper = constant.above();
    return row;
  }

  void lift(std::span<double> v) const override {
    v[value_] = 0;
    for (const Pair& pair : pairs_) v[pair.column] = v[pair.i] * v[pair.j];
  }

  void blame(Point v, std::span<double> scores) override {
    for (const Pair& pair : pairs_) {
      const double error = pair.weight * (v[pair.column] - v[pair.i] * v[pair.j]);
      if (error <= 0) continue;
      scores[pair.i] += error / 2;
      scores[pair.j] += error / 2;
    }
  }

 private:
  struct Pair {
    int i;
    int j;
    double weight;
    int column;
  };

  void add_slack(const Row& row, double sign, double side) {
    if (side == kInfinity || row.entries.size() < 2) return;
    Slack slack{row.entries, side};
    for (Entry& entry : slack.entries) entry.value *= sign;
    slacks_.push_back(std::move(slack));
  }

  [[nodiscard]] Distance distance(int i, bool from_upper) const {
    return from_upper ? Distance{i, -1, box_.upper[i]} : Distance{i, 1, box_.lower[i]};
  }

  // The two factors of a cut on one product. Those of a square are equal, or an integer's distances from two
  // neighbouring whole numbers: either way their product is not negative.
  [[nodiscard]] std::pair<Distance, Distance> factors(const Recipe& recipe) const {
    const Pair& pair = pairs_[recipe.first];
    if (recipe.kind == kMcCormick) {
      const bool from_upper = recipe.second == 1;
      return {distance(pair.i, from_upper), distance(pair.j, from_upper == (pair.weight < 0))};
    }
    const double at = box_.clamp(pair.i, recipe.at);
    if (integer_[pair.i]) return {{pair.i, 1, std::floor(at)}, {pair.i, 1, std::floor(at) + 1}};
    return {{pair.i, 1, at}, {pair.i, 1, at}};
  }

  [[nodiscard]] double violation(const Recipe& recipe, Point v) const {
    const auto [a, b] = factors(recipe);
    const double product = v[pairs_[recipe.first].column];
    return -a.sign * b.sign * (product - b.at * v[a.variable] - a.at * v[b.variable] + a.at * b.at);
  }

  [[nodiscard]] Recipe best_recipe(int p, Point v) const {
    if (pairs_[p].i == pairs_[p].j && pairs_[p].weight < 0) return {kSquare, p, 0, v[pairs_[p].i]};
    const Recipe low{kMcCormick, p, 0};
    const Recipe high{kMcCormick, p, 1};
    return violation(low, v) > violation(high, v) ? low : high;
  }

  [[nodiscard]] int pair_of(int i, int j) const {
    const auto found = std::lower_bound(pairs_of_[i].begin(), pairs_of_[i].end(), std::pair(j, 0));
    return found != pairs_of_[i].end() && found->first == j ? found->second : -1;
  }

  // (side - sum of a_i x_i) * d >= 0. A product x_i * d that has no column is replaced by the bound of x_i times d
  // that weakens the row.
  [[nodiscard]] std::shared_ptr<const Row> row_times(const Slack& slack, const Distance& d) const {
    auto row = std::make_shared<Row>();
    Sum side(slack.side);
    double own = 0;  // what the products add to the coefficient of d's variable
    Sum magnitude;
    for (const auto& [i, a] : slack.entries) {
      const int p = pair_of(d.variable, i);
      if (p < 0) {
        side -= a * (a > 0 ? box_.lower[i] : box_.upper[i]);
        continue;
      }
      magnitude += a * box_.magnitude(i);
      row->entries.push_back({pairs_[p].column, a * d.sign});
      if (i == d.variable) {
        own -= a * d.sign * d.at;
      } else if (d.at != 0) {
        row->entries.push_back({i, -a * d.sign * d.at});
      }
    }
    if (!std::isfinite(side.above())) return std::make_shared<Row>();
    row->entries.push_back({d.variable, own - side.above() * d.sign});
    Sum constant(-side.above() * d.sign * d.at);
    constant.involve((magnitude.magnitude() + side.magnitude()) * box_.magnitude(d.variable));
    row->upper = constant.above();
    return row;
  }

  // The violation of row_times(slack, d), as a share of the row's size.
  [[nodiscard]] double violation(const Slack& slack, const Distance& d, Point v, Point products) const {
    const double length = d.sign * (v[d.variable] - d.at);
    double excess = -slack.side * length;
    double size = 0;
    for (const auto& [i, a] : slack.entries) {
      size = std::max(size, std::abs(a));
      const bool has_column = !std::isnan(products[i]);
      excess +=
          a * (has_column ? d.sign * (products[i] - d.at * v[i]) : (a > 0 ? box_.lower[i] : box_.upper[i]) * length);
    }
    return excess / size;
  }

  // Adds the most violated RLT row of each variable, and returns a guess at what they will lower the value by.
  double separate_rows(Separation& request, double tolerance) {
    double gain = 0;
    Vector products(pairs_of_.size(), kNaN);
    for (int j = 0; j < pairs_of_.size() && !slacks_.empty(); ++j) {
      if (pairs_of_[j].empty() || box_.fixed(j)) continue;
      double weight = 0;
      for (const auto& [i, p] : pairs_of_[j]) {
        products[i] = request.v[pairs_[p].column];
        weight += std::abs(pairs_[p].weight) / static_cast<double>(pairs_of_[j].size());
      }
      Recipe best;
      double worst = tolerance;
      for (int s = 0; s < slacks_.size(); ++s) {
        for (const bool from_upper : {false, true}) {
          const double excess = weight * violation(slacks_[s], distance(j, from_upper), request.v, products);
          if (excess > worst)
            std::tie(worst, best) = std::pair(excess, Recipe{kRowTimesBound, s, j, from_upper ? 1.0 : 0.0});
        }
      }
      for (const auto& [i, p] : pairs_of_[j]) products[i] = kNaN;
      if (best.kind != kRowTimesBound) continue;
      request.cuts.push_back({remake(best), false, best});
      gain += worst / 2;
    }
    return gain;
  }

  int value_;
  const std::vector<bool>& integer_;
  std::vector<Pair> pairs_;
  std::vector<std::vector<std::pair<int, int>>> pairs_of_;  // for each variable, its partners and their pairs
  std::vector<Slack> slacks_;
  Box box_;
};

}  // namespace

std::unique_ptr<Cutter> quadratic_cutter(const Site& site) { return std::make_unique<QuadraticCutter>(site); }

}  // namespace drmax
