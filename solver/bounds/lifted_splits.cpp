#include "solver/bounds/lifted_splits.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solver/expression/proof/jets.h"

namespace drmax {
namespace {

constexpr double kMargin = 0.05;  // of a range, that a split leaves on each side
constexpr double kFarthest = 1e13;

bool can_split(const Lifting& lifting, std::span<const Interval> ranges, int j) {
  const Interval range = ranges[j];
  if (!range.bounded()) return abs(range).lo < kFarthest;
  if (lifting.quantities[j].whole) return range.lo < range.hi && range.magnitude() < 0x1p52;
  return range.width() > 1e-12 * range.magnitude() + 1e-30 * std::min(1.0, lifting.ranges[j].width());
}

// The share that is left of its range, but more for one with no bound.
double share_left(const Lifting& lifting, std::span<const Interval> ranges, int j) {
  if (!ranges[j].bounded()) return 2;
  return ranges[j].width() / std::min(lifting.ranges[j].width(), 1e3 * (1 + ranges[j].magnitude()));
}

std::vector<int> causes_of(const Lifting& lifting, int j) {
  std::vector<int> columns;
  for (const Operand& operand : lifting.quantities[j].operands) {
    if (operand.column >= 0) columns.push_back(operand.column);
  }
  const auto term = std::ranges::lower_bound(lifting.terms, j, {}, &ClassTerm::column);
  return term != lifting.terms.end() && term->column == j ? term->term.support : columns;
}

std::string place_of(const Model& model, const Lifting& lifting, std::span<const Interval> ranges, int column) {
  std::vector<bool> is_below(lifting.size());
  is_below[column] = true;
  std::vector<std::string> values;
  for (int j = column; j >= 0; --j) {
    if (!is_below[j]) continue;
    for (const int k : causes_of(lifting, j)) is_below[k] = true;
    if (j < lifting.variables)
      values.insert(values.begin(), fmt::format("{} = {:.6g}", model.frame.names[j],
                                                model.frame.direction[j] * cut_point(ranges[j]) + 0.0));
  }
  if (values.size() > 6) values.resize(6), values.emplace_back("...");
  return fmt::format("{}", fmt::join(values, ", "));
}

[[noreturn]] void give_up(const Model& model, const Lifting& lifting, std::span<const Interval> ranges, int pole) {
  int farthest = -1;
  for (int i = 0; i < lifting.variables; ++i) {
    const auto rank = [&](int k) { return std::pair(!model.linear[k], abs(ranges[k]).lo); };
    if (!ranges[i].bounded() && (farthest < 0 || rank(i) > rank(farthest))) farthest = i;
  }
  if (farthest >= 0 && (pole < 0 || abs(ranges[farthest]).lo > 1e6)) {
    const bool upper = (ranges[farthest].hi == kInfinity) == (model.frame.direction[farthest] > 0);
    throw Halt{Status::kUnsupported,
               fmt::format("{} has no {} bound, and without one the formulas cannot be bounded; add a finite bound",
                           model.frame.names[farthest], upper ? "upper" : "lower")};
  }
  throw Halt{Status::kUnsupported, fmt::format("a formula cannot be bounded near ({}), where it has a pole or "
                                               "overflows; keep the variables away from there by their bounds",
                                               place_of(model, lifting, ranges, pole < 0 ? lifting.size() - 1 : pole))};
}

}  // namespace

std::vector<Way> split_column(const Lifting& lifting, std::span<const Interval> ranges, int column, double at) {
  if (!can_split(lifting, ranges, column)) return {};
  const Interval range = ranges[column];
  if (!range.bounded()) {
    const double step = cut_point(range);
    at = range.straddles_zero() ? 0
         : range.lo >= 0        ? std::clamp(2 * at, step, 1e3 * step)
                                : std::clamp(2 * at, 1e3 * step, step);
  } else if (!lifting.quantities[column].whole) {
    at = std::clamp(at, range.lo + kMargin * range.width(), range.hi - kMargin * range.width());
  }
  if (!lifting.quantities[column].whole) return {{{column, {range.lo, at}}}, {{column, {at, range.hi}}}};
  at = std::clamp(std::floor(at), range.lo, range.hi - 1);
  return {{{column, {range.lo, at}}}, {{column, {at + 1, range.hi}}}};
}

std::vector<Way> split_set(std::span<const OrderedSet> sets, Point v) {
  std::vector<Way> ways;
  double worst = 0;
  for (const auto& [members, width] : sets) {
    const auto size = static_cast<int>(members.size());
    int first = size;
    int last = 0;
    double total = 0;
    double moment = 0;
    double kept = 0;
    for (int k = 0; k < size; ++k) {
      const double weight = std::abs(v[members[k]]);
      if (weight == 0) continue;
      std::tie(first, last) = std::pair(std::min(first, k), k);
      total += weight;
      moment += weight * k;
      kept = std::max(kept, weight + (width > 1 && k > 0 ? std::abs(v[members[k - 1]]) : 0));
    }
    if (last - first < width || !((total - kept) / total > worst)) continue;
    worst = (total - kept) / total;
    // One side keeps the members up to this one, and the other those from it on, or from the next.
    const int middle = std::clamp(static_cast<int>(moment / total + (width - 1) / 2.0), first + width - 1, last - 1);
    ways.assign(2, {});
    for (int k = 0; k < size; ++k) {
      if (k > middle || k <= middle + 1 - width) ways[k > middle ? 0 : 1].emplace_back(members[k], 0);
    }
  }
  return ways;
}

Vector scores_of(const Lifting& lifting, const Propagation& propagation, Point v, Vector weights) {
  const std::vector<Interval>& ranges = propagation.ranges();
  Vector scores(lifting.size());
  for (int j = lifting.size() - 1; j >= 0; --j) {
    const Quantity& quantity = lifting.quantities[j];
    const bool is_open = propagation.is_needed(j) && can_split(lifting, ranges, j);
    if (is_open && is_logical(quantity.step.op)) scores[j] += std::exchange(weights[j], 0);
    if (!is_open) weights[j] += std::exchange(scores[j], 0);
    if (!(weights[j] > 0)) continue;
    std::vector<int> causes = causes_of(lifting, j);
    if (quantity.step.op == Op::kIf && !quantity.curve && !causes.empty())
      causes.erase(causes.begin() + 1, causes.end());
    Vector shares;
    for (const int k : causes) {
      const Interval range = ranges[k];
      const double inside =
          range.bounded() && range.lo < range.hi ? std::min(v[k] - range.lo, range.hi - v[k]) / range.width() : 0.5;
      shares.push_back(range.lo < range.hi ? share_left(lifting, ranges, k) * (0.1 + inside) : 0);
    }
    const double largest = shares.empty() ? 0 : std::ranges::max(shares);
    for (std::size_t k = 0; k < causes.size() && largest > 0; ++k)
      scores[causes[k]] += weights[j] * shares[k] / largest;
  }
  return scores;
}

// The first quantity with no finite range has its cause in its operands. The variables get their turn too, since the
// rows may keep them from a pole.
std::vector<Way> split_blindly(const Model& model, const Lifting& lifting, const Propagation& propagation,
                               const Node& node) {
  const std::vector<Interval>& ranges = propagation.ranges();
  Vector may_be_used(lifting.variables);
  for (int i = 0; i < lifting.variables; ++i) may_be_used[i] = ranges[i].is_zero() ? 0 : 1;
  if (auto ways = split_set(model.sets, may_be_used); !ways.empty()) return ways;
  int pole = -1;
  int best = -1;
  std::pair<bool, double> best_rank;
  const auto consider = [&](int j, bool is_urgent) {
    const std::pair rank(is_urgent,
                         ranges[j].bounded() ? share_left(lifting, ranges, j) : 2 + 1 / (1 + abs(ranges[j]).lo));
    if (propagation.is_needed(j) && can_split(lifting, ranges, j) && rank > best_rank)
      std::tie(best, best_rank) = std::pair(j, rank);
  };
  for (int j = lifting.variables; j < lifting.size(); ++j) {
    const std::vector<int> causes = causes_of(lifting, j);
    if (ranges[j].bounded() || !lifting.quantities[j].is_nonlinear()) continue;
    if (!std::ranges::all_of(causes, [&](int k) { return ranges[k].bounded(); })) continue;
    if (pole < 0) pole = j;
    for (const int k : causes) consider(k, node.depth % 2 == 0);
  }
  for (int i = 0; i < lifting.variables; ++i) {
    if (!model.linear[i]) consider(i, !ranges[i].bounded());
  }
  const bool is_far = std::ranges::any_of(std::span(ranges).first(lifting.variables),
                                          [](Interval x) { return !x.bounded() && abs(x).lo >= kFarthest; });
  if (node.bound == kInfinity && (best < 0 || is_far || node.depth > 200 + 8 * lifting.variables))
    give_up(model, lifting, ranges, pole);
  if (best < 0) return {};
  return split_column(lifting, ranges, best, ranges[best].straddles_zero() ? 0 : cut_point(ranges[best]));
}

std::vector<Way> split_any_whole(const Lifting& lifting, std::span<const Interval> ranges, Point v) {
  for (int i = 0; i < lifting.variables; ++i) {
    if (lifting.quantities[i].whole && can_split(lifting, ranges, i)) return split_column(lifting, ranges, i, v[i]);
  }
  return {};
}

std::vector<Node> children_of(const Lifting& lifting, const Node& node, std::span<const Way> ways) {
  std::vector<Node> children(ways.size(), node);
  for (std::size_t k = 0; k < ways.size(); ++k) {
    Node& child = children[k];
    ++child.depth;
    for (const auto& [j, range] : ways[k]) {
      if (j < lifting.variables) {
        child.box.lower[j] = std::max(child.box.lower[j], range.lo);
        child.box.upper[j] = std::min(child.box.upper[j], range.hi);
        continue;
      }
      const std::uint64_t key = lifting.quantities[j].key;
      std::erase_if(child.restrictions, [&](const Restriction& old) { return old.key == key; });
      child.restrictions.push_back({key, range.lo, range.hi});
    }
  }
  return children;
}

}  // namespace drmax
