// The way back through a step, from its range to its operands'.
#include "solver/lifting/step.h"

namespace drmax {
namespace {

// Covers the rounding of the step as it is computed, on which a comparison or a floor above it may turn.
Interval padded(Interval x, double share = kRounding) {
  const auto below = [&](double t) {
    return std::abs(t) < 1e300 ? t - share * std::abs(t) : t > 0 ? 1e299 : -kInfinity;
  };
  return {below(x.lo), -below(-x.hi)};
}

void keep(Interval& x, Interval part) { x = meet(x, part); }

// What |x| in `size` leaves of x.
void keep_size(Interval& x, Interval size) {
  const Interval positive = meet(x, size);
  const Interval negative = meet(x, -size);
  x = is_empty(positive) ? negative : is_empty(negative) ? positive : hull(positive, negative);
}

// Applies  sign * the sum <= side.
void narrow_side(const Step& step, double sign, double side, std::span<Interval> x) {
  if (side == kInfinity) return;
  const auto least = [&](std::size_t k) {
    const double weight = sign * step.weights[k];
    return weight * (weight > 0 ? x[k].lo : x[k].hi);
  };
  Sum slack(side);
  slack -= sign * step.number;
  int unbounded = 0;
  for (std::size_t k = 0; k < x.size(); ++k) {
    std::isfinite(least(k)) ? void(slack -= least(k)) : void(++unbounded);
  }
  const double room = slack.above() + kEpsilon * static_cast<double>(x.size() - x.size() % 32) * slack.magnitude();
  for (std::size_t k = 0; k < x.size() && unbounded <= 1 && room < kInfinity; ++k) {
    const double own = least(k);
    if (unbounded == 1 && std::isfinite(own)) continue;
    const double weight = sign * step.weights[k];
    const double limit = (room + (std::isfinite(own) ? own : 0)) / weight;
    if (std::isfinite(limit)) keep(x[k], weight > 0 ? Interval(-kInfinity, limit) : Interval(limit, kInfinity));
  }
}

void keep_quotient(Interval& x, Interval product, Interval other) {
  if (!product.contains(0) || !other.contains(0)) keep(x, padded(product / other));
}

void narrow_factors(Interval result, std::span<Interval> x) {
  if (x.size() == 2) {
    keep_quotient(x[0], result, x[1]);
    if (!is_empty(x[0])) keep_quotient(x[1], result, x[0]);
    return;
  }
  std::vector<Interval> later(x.size() + 1, 1);
  for (std::size_t k = x.size(); k > 0; --k) later[k - 1] = later[k] * x[k - 1];
  Interval earlier = 1;
  result = padded(result, kEpsilon * static_cast<double>(x.size()));
  for (std::size_t k = 0; k < x.size(); ++k) {
    keep_quotient(x[k], result, std::exchange(earlier, earlier * x[k]) * later[k + 1]);
  }
}

void narrow_base(double p, Interval result, Interval& x) {
  if (p == 0 || !(std::abs(p) < 0x1p53)) return;
  // The exponent 1 / p is rounded, and a logarithm is below 750.
  const auto root = [&](Interval size) {
    if (is_empty(size) || (p < 0 && size.is_zero())) return kNothing;
    const Interval base = elementary(Op::kFixedPower, 1 / p, size).value;
    return padded(base, 1e-12 * (1 + 1 / std::abs(p)));
  };
  const Interval positive = root(meet(result, kNonNegative));
  if (!is_whole(p)) return keep(x, positive);
  if (std::fmod(p, 2) == 0) return keep_size(x, positive);
  keep(x, hull(positive, -root(meet(-result, kNonNegative))));
}

void narrow_argument(const Step& step, Interval result, Interval& x) {
  const auto by_inverse = [&](Op inverse) {
    const std::array operand{Jet{.value = result}};
    const Jet image = jet_of({inverse}, operand);
    if (!image.empty) keep(x, padded(image.value) + Interval(-kRounding, kRounding));
  };
  // clang-format off
  switch (step.op) {
    case Op::kFixedPower: return narrow_base(step.number, result, x);
    case Op::kAbs: return keep_size(x, meet(result, kNonNegative));
    case Op::kFloor: return keep(x, {std::ceil(result.lo), std::floor(result.hi) + 1});
    case Op::kCeil: return keep(x, {std::ceil(result.lo) - 1, std::floor(result.hi)});
    case Op::kLog: return keep(x, elementary(Op::kExp, 0, result).value);
    case Op::kExp: return by_inverse(Op::kLog);
    case Op::kTanh: return by_inverse(Op::kAtanh);
    case Op::kSinh: return by_inverse(Op::kAsinh);
    case Op::kAsinh: return by_inverse(Op::kSinh);
    default: return;
  }
  // clang-format on
}

// For a minimum, all is negated.
void narrow_rivals(double sign, Interval result, std::span<Interval> x) {
  const auto seen = [&](Interval t) { return sign > 0 ? t : -t; };
  const auto may_win = [&](Interval t) { return seen(t).hi >= seen(result).lo; };
  const bool is_decided = std::ranges::count_if(x, may_win) == 1;
  for (Interval& t : x) keep(t, is_decided && may_win(t) ? result : seen({-kInfinity, seen(result).hi}));
}

void keep_truth(Interval& x, bool holds) {
  if (!holds) keep(x, 0);
  if (holds && x.is_zero()) x.lo = 1;
}

void narrow_logical(Op op, bool holds, std::span<Interval> x) {
  if (op == Op::kNot) return keep_truth(x[0], !holds);
  if (op == Op::kAnd || op == Op::kOr) {
    if (holds == (op == Op::kAnd)) keep_truth(x[0], holds);
    if (is_evaluated(op, 1, x[0])) keep_truth(x[1], holds);
    return;
  }
  if (op == Op::kEqual) {
    if (holds) x[0] = x[1] = meet(x[0], x[1]);
    return;
  }
  Interval& low = x[holds ? 0 : 1];
  Interval& high = x[holds ? 1 : 0];
  keep(low, {-kInfinity, high.hi});
  keep(high, {low.lo, kInfinity});
}

void narrow_conditional(Interval result, std::span<Interval> x) {
  if (is_empty(meet(result, x[1]))) keep_truth(x[0], false);
  if (is_empty(meet(result, x[2]))) keep_truth(x[0], true);
  for (const std::size_t k : {1, 2}) {
    if (!is_empty(x[0]) && is_evaluated(Op::kIf, k, x[0])) keep(x[k], result);
  }
}

}  // namespace

void narrow_operands(const Step& step, Interval result, std::span<Interval> x) {
  const Op op = step.op;
  if (op == Op::kSum) {
    narrow_side(step, 1, result.hi, x);
    narrow_side(step, -1, -result.lo, x);
  } else if (op == Op::kMultiply) {
    narrow_factors(result, x);
  } else if (op == Op::kDivide) {
    keep(x[0], padded(result * x[1]));
    if (!is_empty(x[0])) keep_quotient(x[1], x[0], result);
  } else if (op == Op::kMin || op == Op::kMax) {
    narrow_rivals(op == Op::kMax ? 1 : -1, result, x);
  } else if (op == Op::kIf) {
    narrow_conditional(result, x);
  } else if (is_logical(op)) {
    if (result.lo > 0 || result.hi < 1) narrow_logical(op, result.lo > 0, x);
  } else if (is_elementary(op)) {
    const Interval before = x[0];
    const Interval domain = domain_of(op, step.number);
    keep(x[0], domain);
    narrow_argument(step, jumps(op) ? result : padded(result), x[0]);
    if (is_empty(meet(before, domain))) x[0] = before;  // whether it lies on the edge is for the way forwards to say
  }
}

}  // namespace drmax
