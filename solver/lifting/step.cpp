#include "solver/lifting/step.h"

#include <numbers>

#include "solver/expression/operations.h"
#include "solver/expression/proof/sign.h"

namespace drmax {
namespace {

using std::numbers::pi;

// Folding the constants of an argument may move it so far over the edge of a domain on which it was meant to lie.
constexpr double kEdge = 1e-12;

Jet only_value(Interval value, bool total) { return {.value = value, .total = total}; }

Interval widened(double computed) { return Interval(computed) * Interval(1 - 8 * kEpsilon, 1 + 8 * kEpsilon); }

Jet pole(double exponent, Interval x) {
  if (x.is_zero()) return Jet::none();
  const bool is_even = std::fmod(exponent, 2) == 0;
  return only_value(elementary(Op::kFixedPower, exponent, is_even ? abs(x) : x).value, false);
}

Jet composed(Op op, double exponent, const Jet& u) {
  const bool has_pole = op == Op::kFixedPower && exponent < 0;
  if (has_pole && is_whole(exponent) && u.value.contains(0)) return pole(exponent, u.value);
  const Interval domain = domain_of(op, exponent);
  const bool is_open = has_pole || op == Op::kLog || op == Op::kLog10 || op == Op::kAtanh;
  const Interval x{std::clamp(u.value.lo, domain.lo, domain.hi), std::clamp(u.value.hi, domain.lo, domain.hi)};
  const auto is_edge = [&](double t) { return std::isfinite(t) && (t == domain.lo || t == domain.hi); };
  const bool inside = x.lo == u.value.lo && x.hi == u.value.hi && !(is_open && (is_edge(x.lo) || is_edge(x.hi)));
  if (x.lo == x.hi && is_edge(x.lo)) {
    if (is_open || abs(u.value - x).lo > kEdge) return Jet::none();
    return only_value(widened(elementary(op, exponent, x.lo).value), inside && u.total);
  }
  const Expansion f = elementary(op, exponent, x);
  if (!inside || !f.continuous || !u.smooth)
    return only_value(f.value, u.total && inside && (f.continuous || jumps(op)));
  // Where f is infinitely steep and u may be flat, as in sqrt(x^2), the chain rule would miss a kink.
  if (f.singular && !f.first.bounded() && u.first.contains(0)) return {.value = f.value, .smooth = true};
  return {f.value, f.first * u.first, f.second * square(u.first) + f.first * u.second, true};
}

Jet times(const Jet& u, const Jet& v) {
  if (!u.smooth || !v.smooth) return only_value(u.value * v.value, u.total && v.total);
  return {u.value * v.value, u.first * v.value + u.value * v.first,
          u.second * v.value + 2 * (u.first * v.first) + u.value * v.second, true};
}

Jet over(const Jet& u, const Jet& v) {
  if (v.value.is_zero()) return Jet::none();
  const Interval value = u.value.is_zero() ? u.value : u.value / v.value;
  if (v.value.contains(0) || !u.smooth || !v.smooth)
    return only_value(value, u.total && v.total && !v.value.contains(0));
  const Interval first = (u.first - value * v.first) / v.value;
  return {value, first, (u.second - 2 * (first * v.first) - value * v.second) / v.value, true};
}

Jet sum(const Step& step, std::span<const Jet> x) {
  Jet total{0, 0, 0, std::ranges::all_of(x, &Jet::smooth), std::ranges::all_of(x, &Jet::total)};
  for (std::size_t k = 0; k < x.size(); ++k) {
    const auto weighted = [w = step.weights[k]](Interval t) { return w == 1 ? t : t * w; };
    total.value += weighted(x[k].value);
    if (!total.smooth) continue;
    total.first += weighted(x[k].first);
    total.second += weighted(x[k].second);
  }
  total.value += step.number;
  return total.smooth ? total : only_value(total.value, total.total);
}

// A kink between u and v adds a multiple of (u' - v')^2 to the second derivative.
Jet extreme(Op op, const Jet& u, const Jet& v) {
  const Interval value = extremum(op, u.value, v.value);
  if (!u.smooth || !v.smooth) return only_value(value, u.total && v.total);
  if (u.value.hi < v.value.lo || v.value.hi < u.value.lo) return (u.value.hi < v.value.lo) == (op == Op::kMin) ? u : v;
  const Interval kink = unbounded(op == Op::kMin ? kMinus : kPlus) * square(u.first - v.first);
  return {value, hull(u.first, v.first), hull(u.second, v.second) + kink, true};
}

// A negative base has a value only under a whole exponent, and 0^0 is 1.
Jet power(const Jet& base, const Jet& exponent) {
  const auto by_logarithm = [&](const Jet& u) {
    return composed(Op::kExp, 0, times(exponent, composed(Op::kLog, 0, u)));
  };
  const Interval a = base.value;
  const Interval p = exponent.value;
  if (a.lo > 0) return by_logarithm(base);
  Interval value = kNothing;
  if (a.hi > 0) value = by_logarithm(only_value({0, a.hi}, true)).value;
  if (a.contains(0) && p.hi > 0) value = hull(value, 0);
  if (a.contains(0) && p.contains(0)) value = hull(value, 1);
  if (a.lo < 0 && std::ceil(p.lo) <= p.hi) {
    const Interval size = by_logarithm(only_value({std::max(0.0, -a.hi), -a.lo}, true)).value;
    const bool is_one = std::ceil(p.lo) == std::floor(p.hi);
    value = hull(value, !is_one ? hull(size, -size) : std::fmod(std::ceil(p.lo), 2) == 0 ? size : -size);
  }
  return is_empty(value) ? Jet::none() : only_value(value, base.total && exponent.total && a.lo == 0 && p.lo >= 0);
}

// It jumps across the negative x axis, where the sign of a zero decides.
Jet angle(const Jet& y, const Jet& x) {
  if (x.value.lo > 0) return composed(Op::kAtan, 0, over(y, x));
  const double right = widened(pi / 2).hi;
  if (y.value.contains(0)) return only_value({-2 * right, 2 * right}, x.total && y.total);
  Jet turned = composed(Op::kAtan, 0, over(x, y));
  turned.value = widened(std::copysign(pi / 2, y.value.lo)) - turned.value;
  return {turned.value, -turned.first, -turned.second, turned.smooth, turned.total};
}

Jet logical(Op op, const Jet& u, const Jet& v) {
  const bool is_lazy = op == Op::kAnd || op == Op::kOr;
  if (v.empty && (!is_lazy || is_evaluated(op, 1, u.value))) return Jet::none();
  const Interval value = truth(op, u.value, v.value);
  const bool total = u.total && v.total;
  return total && value.width() == 0 ? Jet{value, 0, 0, true} : only_value(value, total);
}

Jet conditional(const Jet& condition, const Jet& then, const Jet& otherwise) {
  const bool may_hold = !condition.value.is_zero() && !then.empty;
  const bool may_fail = condition.value.contains(0) && !otherwise.empty;
  if (!may_hold && !may_fail) return Jet::none();
  if (may_hold && may_fail)
    return only_value(hull(then.value, otherwise.value), condition.total && then.total && otherwise.total);
  const Jet& taken = may_hold ? then : otherwise;
  return condition.total && is_evaluated(Op::kIf, may_hold ? 1 : 2, condition.value) ? taken
                                                                                     : only_value(taken.value, false);
}

Dual dual_of_two(Op op, Dual u, Dual v) {
  const double value = compute(op, std::array{u.value, v.value});
  const auto part = [](double rate, double slope) { return slope == 0 ? 0 : rate * slope; };
  // clang-format off
  switch (op) {
    case Op::kMultiply: return {value, part(v.value, u.slope) + part(u.value, v.slope)};
    case Op::kDivide: return {v.value == 0 ? kNaN : value, (u.slope - value * v.slope) / v.value};
    case Op::kMin: case Op::kMax: return {value, value == u.value ? u.slope : v.slope};
    case Op::kPower: return {value, part(v.value * value / u.value, u.slope) + part(value * std::log(u.value), v.slope)};
    case Op::kAtan2: return {value, (v.value * u.slope - u.value * v.slope) / (u.value * u.value + v.value * v.value)};
    default: return {value, 0};
  }
  // clang-format on
}

}  // namespace

Interval domain_of(Op op, double exponent) {
  // clang-format off
  switch (op) {
    case Op::kFixedPower: return is_whole(exponent) || std::abs(exponent) >= 0x1p53 ? kReals : kNonNegative;
    case Op::kSqrt: case Op::kLog: case Op::kLog10: case Op::kXLogX: return kNonNegative;
    case Op::kAsin: case Op::kAcos: case Op::kAtanh: return {-1, 1};
    case Op::kAcosh: return {1, kInfinity};
    default: return kReals;
  }
  // clang-format on
}

Jet jet_of(const Step& step, std::span<const Jet> x) {
  const Op op = step.op;
  if (op == Op::kOpaque) return {};
  if (op == Op::kConstant) return {step.number, 0, 0, true};
  if (x[0].empty) return Jet::none();
  if (op == Op::kIf) return conditional(x[0], x[1], x[2]);
  if (is_logical(op)) return logical(op, x.front(), x.back());
  if (std::ranges::any_of(x, &Jet::empty)) return Jet::none();
  if (op == Op::kSum) return sum(step, x);
  if (op == Op::kDivide) return over(x[0], x[1]);
  if (op == Op::kPower) return power(x[0], x[1]);
  if (op == Op::kAtan2) return angle(x[0], x[1]);
  if (is_elementary(op)) return composed(op, step.number, x[0]);
  return std::accumulate(x.begin() + 1, x.end(), x[0], [&](const Jet& u, const Jet& v) {
    return op == Op::kMultiply ? times(u, v) : extreme(op, u, v);
  });
}

Dual dual_of(const Step& step, std::span<const Dual> x) {
  const Op op = step.op;
  if (op == Op::kOpaque) return {kNaN, kNaN};
  if (op == Op::kConstant) return {step.number, 0};
  if (op == Op::kIf) return std::isnan(x[0].value) ? x[0] : x[x[0].value != 0 ? 1 : 2];
  if (op == Op::kNot) return dual_of_two(op, x[0], x[0]);
  if (is_elementary(op)) {
    const Dual f = elementary(op, step.number, x[0].value);
    return {std::isfinite(f.value) ? f.value : kNaN, x[0].slope == 0 ? 0 : f.slope * x[0].slope};
  }
  if (op != Op::kSum)
    return std::accumulate(x.begin() + 1, x.end(), x[0], [&](Dual u, Dual v) { return dual_of_two(op, u, v); });
  Dual total;
  for (std::size_t k = 0; k < x.size(); ++k) {
    total.value += step.weights[k] * x[k].value;
    total.slope += step.weights[k] * x[k].slope;
  }
  return {total.value + step.number, total.slope};
}

}  // namespace drmax
