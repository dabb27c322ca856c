#include "solver/lifting/estimates.h"

#include "solver/base/indices.h"
#include "solver/expression/proof/jets.h"
#include "solver/terms/product_minorant.h"

namespace drmax {
namespace {

// The operands of a quantity, as a query sees them.
struct Arguments {
  std::vector<Interval> ranges;
  Vector at;
  Interval own_range;
  double own_at;
  double sign;
  std::optional<double> recipe;

  [[nodiscard]] std::size_t size() const { return ranges.size(); }
  [[nodiscard]] Interval turned(Interval x) const { return sign > 0 ? x : -x; }
};

double clamped(double t, Interval range) { return std::clamp(t, range.lo, range.hi); }

std::optional<Estimate> of_curve(Curve& curve, const Query& query, int column) {
  const Interval range = query.ranges[column];
  const double t = clamped(query.recipe ? *query.recipe : query.v[column], range);
  // Where it has no value, as log has none at 0, the nearest line from further inside that helps.
  const double inward = std::clamp(cut_point(range) - t, -1 - std::abs(t), 1 + std::abs(t));
  for (const double pull : {0.0, 1e-2, 1e-4, 1e-6, 1e-9}) {
    const double at = t + pull * inward;
    if (pull == 0 && !std::isfinite(curve.tape().at(t).value)) continue;
    const auto [slope, offset] = curve.envelope(query.sign, range, at, query.tolerance);
    if (offset == kInfinity) continue;
    if (pull == 0 || query.recipe || slope * t + offset < query.sign * query.v[query.column] - query.tolerance)
      return Estimate{query.sign, {slope}, offset, at};
  }
  return std::nullopt;
}

// McCormick: at a corner (a, b), (x - a) (y - b) keeps its sign. So  sign * x y <= sign * (b x + a y - a b)  for two.
struct Corner {
  double a;
  double b;
  double recipe;
};

std::optional<Corner> best_corner(Interval x, Interval y, double at_x, double at_y, double sign,
                                  std::optional<double> recipe) {
  const std::array corners{Corner{x.lo, sign > 0 ? y.hi : y.lo, 0}, Corner{x.hi, sign > 0 ? y.lo : y.hi, 1}};
  const auto height = [&](const Corner& c) {
    if (!std::isfinite(c.a * c.b)) return kInfinity;
    return recipe ? (*recipe == c.recipe ? 0 : kInfinity) : sign * (c.b * at_x + c.a * at_y - c.a * c.b);
  };
  const Corner best = std::ranges::min(corners, {}, height);
  return height(best) < kInfinity ? std::optional(best) : std::nullopt;
}

std::optional<Estimate> of_two_factors(const Arguments& x) {
  const auto c = best_corner(x.ranges[0], x.ranges[1], x.at[0], x.at[1], x.sign, x.recipe);
  if (!c) return std::nullopt;
  return Estimate{x.sign, {x.sign * c->b, x.sign * c->a}, -x.sign * (Interval(c->a) * c->b), c->recipe};
}

// The numerator is the quotient times the denominator.
std::optional<Estimate> of_quotient(const Arguments& x) {
  const double sign = x.ranges[1].hi > 0 ? -x.sign : x.sign;
  const auto c = best_corner(x.own_range, x.ranges[1], x.own_at, x.at[1], sign, x.recipe);
  if (!c) return std::nullopt;
  return Estimate{-sign * c->b, {-sign, sign * c->a}, -sign * (Interval(c->a) * c->b), c->recipe};
}

// A product of non-negative factors is supermodular. So its concave envelope is the plane through the corners that
// are met when the factors are raised one by one, the one that is furthest up its range first.
std::optional<Estimate> of_many_factors(const Arguments& x) {
  std::vector<FactorState> factors;
  double most = 1;
  for (std::size_t k = 0; k < x.size(); ++k) {
    factors.push_back({x.ranges[k].lo, x.ranges[k].hi, x.at[k]});
    most *= x.ranges[k].hi;
    if (x.ranges[k].lo < 0) return std::nullopt;
  }
  if (!(most > 1e-200 && most < 1e200)) return std::nullopt;
  const Interval rounding =
      most * (kRounding + 8 * kEpsilon * static_cast<double>(x.size() * x.size())) * Interval(0, 1);
  if (x.sign < 0) {
    Minorant below = product_minorant(factors);
    for (double& weight : below.weights) weight = -weight;
    return Estimate{-1, std::move(below.weights), rounding - below.constant};
  }
  std::vector<int> order = indices_below(x.size());
  std::ranges::sort(
      order, {}, [&](int k) { return x.ranges[k].width() > 0 ? (x.ranges[k].lo - x.at[k]) / x.ranges[k].width() : 0; });
  Vector later(x.size() + 1, 1);
  for (std::size_t p = x.size(); p > 0; --p) later[p - 1] = later[p] * factors[order[p - 1]].least;
  Estimate plane{1, Vector(x.size()), rounding + later[0]};
  double earlier = 1;
  for (std::size_t p = 0; p < x.size(); ++p) {
    const int k = order[p];
    plane.slopes[k] = std::exchange(earlier, earlier * factors[k].most) * later[p + 1];
    plane.constant += -plane.slopes[k] * Interval(factors[k].least);
  }
  return plane;
}

// For any level that the maximum cannot be below,  max u_k <= level + the sum of (u_k - level)^+,  and each summand is
// below its chord. The best level gives the concave envelope; for b_k x_k in binaries, the cuts of facility location.
std::optional<Estimate> above_maximum(const Arguments& x) {
  std::vector<std::pair<double, double>> tops;  // and how far up its range each operand is
  double level = -kInfinity;
  for (std::size_t k = 0; k < x.size(); ++k) {
    const Interval u = x.turned(x.ranges[k]);
    level = std::max(level, u.lo);
    if (u.bounded() && u.width() > 0) tops.emplace_back(u.hi, (x.sign * x.at[k] - u.lo) / u.width());
    if (u.lo == -kInfinity) level = std::max(level, u.hi);
  }
  if (!std::isfinite(level)) return std::nullopt;
  std::ranges::sort(tops, std::greater());
  for (double share = 0; const auto& [top, own] : tops) {
    if ((share += own) < 1) continue;
    level = std::max(level, top);
    break;
  }
  Estimate plane{x.sign, Vector(x.size()), level};
  for (std::size_t k = 0; k < x.size(); ++k) {
    const Interval u = x.turned(x.ranges[k]);
    if (u.hi <= level) continue;
    const double slope = u.hi == kInfinity ? 1 : ((Interval(u.hi) - level) / (Interval(u.hi) - u.lo)).hi;
    plane.slopes[k] = x.sign * slope;
    plane.constant += -slope * Interval(u.lo);
  }
  return plane;
}

std::optional<Estimate> of_extremum(Op op, const Arguments& x) {
  if ((op == Op::kMax) == (x.sign > 0)) return above_maximum(x);
  Estimate plane{x.sign, Vector(x.size()), 0};
  plane.slopes[std::ranges::min_element(x.at, {}, [&](double t) { return x.sign * t; }) - x.at.begin()] = x.sign;
  return plane;
}

// The better of two, each of which holds if its numbers are finite.
std::optional<Estimate> most_violated(const std::array<Estimate, 2>& both, const Arguments& x) {
  const auto slack = [&](const Estimate& plane) {
    const double value = plane.constant.hi + dot(plane.slopes, x.at) - plane.own * x.own_at;
    return std::isfinite(value) && plane.constant.bounded() ? value : kInfinity;
  };
  const Estimate& best = slack(both[0]) < slack(both[1]) ? both[0] : both[1];
  return slack(best) < kInfinity ? std::optional(best) : std::nullopt;
}

// It is one branch, plus as much as the other can be higher if the condition, which is 0 or 1, says so.
std::optional<Estimate> of_conditional(const Arguments& x, bool is_whole) {
  const Interval condition = x.ranges[0];
  if (condition.is_zero()) return Estimate{x.sign, {0, 0, x.sign}, 0};
  if (!condition.contains(0)) return Estimate{x.sign, {0, x.sign, 0}, 0};
  if (!is_whole || condition.lo != 0 || condition.hi != 1) return std::nullopt;
  const Interval lead = x.turned(x.ranges[1] - x.ranges[2]);
  return most_violated({{{x.sign, {lead.hi, 0, x.sign}, 0}, {x.sign, {lead.lo, x.sign, 0}, -lead.lo}}}, x);
}

// If the truth of u <= v is 1, then u - v <= 0, and if it is 0, then u - v >= 0.
std::optional<Estimate> of_comparison(Op op, const Arguments& x) {
  const Interval lead = x.ranges[0] - x.ranges[1];
  const double above = x.own_range.lo == 1 ? 0 : lead.hi;
  const Estimate if_true{above, {-1, 1}, above};
  const double below = (op == Op::kEqual ? x.own_range.lo == 1 : x.own_range.hi == 0) ? 0 : -lead.lo;
  return most_violated({if_true, op == Op::kEqual ? Estimate{below, {1, -1}, below} : Estimate{-below, {1, -1}, 0}}, x);
}

// By the mean value theorem, from ranges of the two partial derivatives. The error falls with the square of the widths.
std::optional<Estimate> by_slopes(const Step& step, const Arguments& x) {
  const Jet here = jet_of(step, std::array{Jet{.value = x.at[0]}, Jet{.value = x.at[1]}});
  if (here.empty) return std::nullopt;
  Estimate plane{x.sign, Vector(2), x.turned(here.value)};
  for (const int k : {0, 1}) {
    const Jet jet = jet_of(step, std::array{Jet{x.ranges[0], 1.0 - k, 0, true}, Jet{x.ranges[1], 1.0 * k, 0, true}});
    if (!jet.smooth || !jet.first.bounded() || !x.ranges[k].bounded()) return std::nullopt;
    const Interval slope = x.turned(jet.first);
    const double share = x.ranges[k].width() > 0 ? (x.ranges[k].hi - x.at[k]) / x.ranges[k].width() : 0;
    plane.slopes[k] = std::lerp(slope.lo, slope.hi, share);
    plane.constant += (slope - plane.slopes[k]) * (x.ranges[k] - x.at[k]) - plane.slopes[k] * Interval(x.at[k]);
  }
  return plane;
}

}  // namespace

std::optional<Estimate> estimate(Quantity& quantity, const Query& query) {
  if (quantity.curve) return of_curve(*quantity.curve, query, quantity.operands[0].column);
  Arguments x{{}, {}, query.ranges[query.column], query.recipe ? 0 : query.v[query.column], query.sign, query.recipe};
  for (const Operand& operand : quantity.operands) {
    x.ranges.push_back(operand.in(query.ranges));
    x.at.push_back(query.recipe ? 0 : clamped(operand.at(query.v), x.ranges.back()));
  }
  // clang-format off
  switch (const Op op = quantity.step.op) {
    case Op::kMultiply: return x.size() == 2 ? of_two_factors(x) : of_many_factors(x);
    case Op::kDivide: return of_quotient(x);
    case Op::kMin: case Op::kMax: return of_extremum(op, x);
    case Op::kIf: return of_conditional(x, quantity.step.number == 1);
    case Op::kLess: case Op::kLessEqual: case Op::kEqual: return of_comparison(op, x);
    case Op::kPower: case Op::kAtan2: return by_slopes(quantity.step, x);
    default: return std::nullopt;
  }
  // clang-format on
}

std::optional<Row> switched_cut(Lifting& lifting, const Query& query) {
  const Quantity& product = lifting.quantities[query.column];
  if (product.curve || product.step.op != Op::kMultiply || product.operands.size() != 2) return std::nullopt;
  for (const int k : {0, 1}) {
    const Operand z = product.operands[k];
    const Operand f = product.operands[1 - k];
    if (z.column < 0 || f.column < 0 || !lifting.quantities[f.column].curve) continue;
    const Interval states = z.in(query.ranges);
    if (!lifting.quantities[z.column].whole || std::abs(z.scale) != 1 || states.lo != 0 || states.hi != 1) continue;
    const int t = lifting.quantities[f.column].operands[0].column;
    const Interval range = query.ranges[t];
    const double on = z.at(query.v);
    if (!range.bounded() || !(on > 0 && on < 1)) continue;
    const double sign = query.sign * f.scale > 0 ? 1 : -1;
    // With z = 0, t is at the end that gives up least, which the sign of the slope decides.
    for (const double off : {range.lo, range.hi}) {
      const double at = clamped((query.v[t] - (1 - on) * off) / on, range);
      const auto [slope, offset] = lifting.quantities[f.column].curve->envelope(sign, range, at, query.tolerance);
      if (offset == kInfinity || (slope > 0) != (off == range.lo)) continue;
      const double s = std::abs(f.scale) * slope;
      const double if_on = (std::abs(f.scale) * Interval(offset) + query.sign * f.offset +
                            (Interval(std::abs(f.scale)) * slope - s) * range)
                               .hi;
      const double if_off = (range * -s).hi;
      const Estimate plane{query.sign, {(Interval(if_on) - if_off).hi, s}, if_off};
      return as_row(plane, std::array{z, Operand{t}}, {query.column}, query.ranges);
    }
  }
  return std::nullopt;
}

// Where a column has no bound, the last bit of its coefficient is taken on trust, like those of the formula's own.
std::optional<Row> as_row(const Estimate& estimate, std::span<const Operand> operands, Operand own,
                          std::span<const Interval> ranges) {
  if (!all_finite(estimate.slopes) || !std::isfinite(estimate.own + estimate.constant.hi)) return std::nullopt;
  std::vector<std::pair<int, Interval>> coefficients;
  Interval side = estimate.constant.hi;
  const auto add = [&](const Operand& operand, Interval weight) {
    if (operand.offset != 0) side += -weight * operand.offset;
    if (operand.column >= 0 && !weight.is_zero()) coefficients.emplace_back(operand.column, weight * operand.scale);
  };
  for (std::size_t k = 0; k < operands.size(); ++k) add(operands[k], -estimate.slopes[k]);
  add(own, estimate.own);
  std::ranges::sort(coefficients, {}, &std::pair<int, Interval>::first);
  Row row;
  row.entries.reserve(coefficients.size());
  for (std::size_t k = 0; k < coefficients.size(); ++k) {
    const auto& [j, exact] = coefficients[k];
    if (k + 1 < coefficients.size() && coefficients[k + 1].first == j) {
      coefficients[k + 1].second += exact;
      continue;
    }
    if (!exact.bounded()) return std::nullopt;
    row.entries.push_back({j, exact.lo});
    if (exact.lo == exact.hi) continue;
    if (const Interval error = (exact.lo - exact) * ranges[j]; error.hi < kInfinity) side += error;
  }
  row.upper = side.hi;
  return std::isfinite(row.upper) ? std::optional(std::move(row)) : std::nullopt;
}

}  // namespace drmax
