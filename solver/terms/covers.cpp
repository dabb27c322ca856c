// Cuts from a linear row in binary variables, such as a restated chance of detection.
//
// With each variable or its complement, the row is  sum of a_i y_i >= b  with a >= 0. Whatever the variables of a set S
// are, the others must make up r = b - a(S), and none needs to give more than r. Divided by any d > 0, that row has the
// mixed-integer rounding, with c_i = min(a_i, r) / d:
//     sum of (floor(c_i) + min(1, frac(c_i) / frac(r / d))) y_i >= ceil(r / d).
#include "solver/terms/cutters.h"

namespace drmax {
namespace {

constexpr double kLeastFraction = 0.01;  // of r / d, which so is surely not whole
constexpr double kMostSteps = 20;
constexpr double kLeastDepth = 0.05;  // the distance from the solution to the cut
constexpr int kMostSets = 6;
constexpr int kMostDivisors = 8;

class CoverCutter final : public Cutter {
 public:
  CoverCutter(const Row& row, const Box& box) {
    Sum shortfall(-row.lower);
    for (const auto& [i, value] : row.entries) {
      const double origin = value > 0 ? box.lower[i] : box.upper[i];
      shortfall += value * origin;
      if (!box.fixed(i)) items_.push_back({i, std::abs(value), value > 0 ? 1.0 : -1.0, origin});
    }
    side_ = -shortfall.above();
  }

  void enter(const Box& /*box*/, Columns& /*columns*/) override {}

  void separate(Separation& request) override {
    for (Item& item : items_) item.at = item.sign * (request.v[item.column] - item.origin);
    if (std::ranges::none_of(items_, [](const Item& item) { return is_fractional(item.at); })) return;
    std::ranges::sort(items_, {}, [](const Item& item) { return std::pair(-item.at, item.column); });
    Rounding best;
    double deepest = kLeastDepth;
    const auto consider = [&](const Rounding& rounding) {
      if (const double depth = depth_of(rounding); depth > deepest)
        std::tie(best, deepest) = std::pair(rounding, depth);
    };
    Sum given(-side_);
    for (int set = 0, tried = 0; set < items_.size() && tried < kMostSets && given.above() < 0;
         given += items_[set++].weight) {
      const double rest = -given.above();
      consider({set, rest, rest / 0.999});
      for (int k = set; k < items_.size() && k < set + kMostDivisors && items_[k].at > 0; ++k)
        consider({set, rest, items_[k].weight});
      if (items_[set].at <= 0) break;
      tried += is_fractional(items_[set].at) ? 1 : 0;
    }
    if (best.divisor > 0) request.cuts.push_back({row_of(best)});
  }

 private:
  struct Item {
    int column;
    double weight;
    double sign;  // y = sign * (x - origin)
    double origin;
    double at = 0;
  };

  struct Rounding {
    int set = 0;  // S is so many of the first items
    double rest = 0;
    double divisor = 0;

    [[nodiscard]] double steps() const { return rest / divisor; }
    [[nodiscard]] double fraction() const { return steps() - std::floor(steps()); }
    [[nodiscard]] double coefficient(double weight) const {
      const double share = std::min(weight, rest) / divisor;
      return std::floor(share) + std::min(1.0, (share - std::floor(share)) / fraction());
    }
  };

  static bool is_fractional(double y) { return y > 1e-6 && y < 1 - 1e-6; }

  [[nodiscard]] double depth_of(const Rounding& rounding) const {
    if (rounding.fraction() < kLeastFraction || rounding.steps() > kMostSteps) return 0;
    double missing = std::ceil(rounding.steps());
    double squares = 0;
    for (const Item& item : std::span(items_).subspan(rounding.set)) {
      const double coefficient = rounding.coefficient(item.weight);
      missing -= coefficient * item.at;
      squares += item.at > 0 ? coefficient * coefficient : 0;
    }
    return missing / std::sqrt(1 + squares);
  }

  // A coefficient is continuous in its share, so rounding moves it by far less than the side is lowered by.
  [[nodiscard]] std::shared_ptr<const Row> row_of(const Rounding& rounding) const {
    auto row = std::make_shared<Row>();
    Sum side(-std::ceil(rounding.steps()));
    for (const Item& item : std::span(items_).subspan(rounding.set)) {
      const double coefficient = item.sign * rounding.coefficient(item.weight);
      row->entries.push_back({item.column, coefficient});
      side -= coefficient * item.origin;
      side.involve(kMostSteps / kLeastFraction);
    }
    std::ranges::sort(row->entries, {}, [](Entry entry) { return std::pair(std::abs(entry.value), entry.column); });
    row->lower = -side.above();
    return row;
  }

  std::vector<Item> items_;
  double side_;
};

}  // namespace

std::unique_ptr<Cutter> cover_cutter(const Row& row, const Box& box, const std::vector<bool>& integer) {
  const auto is_binary = [&](Entry entry) {
    return box.fixed(entry.column) || (integer[entry.column] && box.spans_one_step(entry.column));
  };
  return std::ranges::all_of(row.entries, is_binary) ? std::make_unique<CoverCutter>(row, box) : nullptr;
}

}  // namespace drmax
