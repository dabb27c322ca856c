#include "solver/expression/proof/jets.h"

#include "solver/base/indices.h"

namespace drmax {
namespace {

// Where an if switches, its branches count as meeting if they differ by less than this share of their magnitudes.
constexpr double kSeamTolerance = 256 * kEpsilon;
// A steep branch must not pass off a jump as rounding, so it is also at most this share of the value, or of 1.
constexpr double kLargestSeam = 1e-7;
constexpr double kElementaryCost = 10;

// Do u[0] and v[0] differ by rounding alone? Their derivatives come next in memory.
bool meet_at_seam(const Interval* u, const Interval* v, double scale) {
  double size = u[0].magnitude();
  for (const Interval slope : {u[1], v[1]}) size += slope.bounded() ? scale * slope.magnitude() : 0;
  const double tolerance = std::min(kSeamTolerance * size, kLargestSeam * std::max(1.0, u[0].magnitude()));
  return std::isfinite(size) && (u[0] - v[0]).magnitude() <= tolerance;
}

}  // namespace

double cut_point(Interval x) {
  if (x.bounded()) return x.lo / 2 + x.hi / 2;
  if (x.straddles_zero()) return 0;
  return x.lo >= 0 ? std::min(kLargest, 4 * x.lo + 1) : std::max(-kLargest, 4 * x.hi - 1);
}

Jets::Jets(const Dag& dag, const Box& box, NodeId root, std::vector<NodeId> leaves, std::vector<Interval> ranges)
    : dag_(dag),
      box_(box),
      ranges_(std::move(ranges)),
      dimension_(static_cast<int>(leaves.size())),
      width_(entry(dimension_, 0)),
      nodes_(dag.below({{{root}}}, leaves.size() == 1 ? leaves[0] : Dag::kNone)),
      leaf_of_(nodes_.size(), -1),
      starts_{0} {
  for (int i = 0; i < dimension_; ++i) {
    if (std::ranges::binary_search(nodes_, leaves[i])) leaf_of_[place_in(nodes_, leaves[i])] = i;
  }
  for (int slot = 0; slot <= last(); ++slot) {
    const Dag::Node& node = dag[nodes_[slot]];
    for (const Link& link : leaf_of_[slot] < 0 ? dag.links(nodes_[slot]) : Links())
      operands_.push_back(place_in(nodes_, link.node));
    const double count = static_cast<double>(operands_.size()) - starts_.back();
    starts_.push_back(static_cast<int>(operands_.size()));
    cost_ += static_cast<double>(width_) * (1 + (node.op == Op::kMin || node.op == Op::kMax ? count * count : count));
    cost_ += is_elementary(node.op) || node.op == Op::kDivide ? kElementaryCost : 0;
  }
}

double Jets::scale_at(Interval part) const {
  return part.bounded() ? std::max(part.magnitude(), std::min(1.0, ranges_[0].width())) : 0;
}

bool Jets::enclose(std::span<const Interval> part) {
  if (on_ranges_) {
    jets_.resize(nodes_.size() * width_);
    facts_.resize(nodes_.size());
    sweep(ranges_);
    on_ranges_ = false;
  }
  sweep(part);
  return facts_.back().continuous;
}

void Jets::sweep(std::span<const Interval> part) {
  for (int slot = 0; slot <= last(); ++slot) {
    std::fill_n(jet(slot), width_, Interval());
    facts_[slot].turn = kAnySign;
    facts_[slot].continuous = step(slot, part);
  }
}

bool Jets::step(int slot, std::span<const Interval> part) {
  Interval* result = jet(slot);
  const Dag::Node& node = dag_[nodes_[slot]];
  const std::span<const int> operands(operands_.data() + starts_[slot], operands_.data() + starts_[slot + 1]);
  const Links links = dag_.links(nodes_[slot]);
  const bool finite = std::isfinite(node.number) &&
                      std::ranges::all_of(links, [](const Link& link) { return std::isfinite(link.weight); });
  bool continuous = std::ranges::all_of(operands, [&](int operand) { return facts_[operand].continuous; });
  if (const int i = leaf_of_[slot]; i >= 0) {
    result[0] = part[i];
    result[1 + i] = 1;
  } else if (node.op == Op::kVariable) {
    result[0] = {box_.lower[node.variable], box_.upper[node.variable]};
  } else if (finite && (node.op == Op::kSum || node.op == Op::kConstant)) {
    result[0] = node.number;
    for (int k = 0; k < node.count; ++k) {
      for (std::size_t e = 0; e < width_; ++e) {
        if (!jet(operands[k])[e].is_zero()) result[e] += jet(operands[k])[e] * links[k].weight;
      }
    }
  } else if (node.op == Op::kMultiply) {
    std::copy_n(jet(operands[0]), width_, result);
    for (const int operand : operands.subspan(1)) multiply(result, jet(operand));
  } else if (node.op == Op::kDivide) {
    continuous = compose(slot, Op::kFixedPower, -1, operands[1]) && continuous;
    multiply(result, jet(operands[0]));
  } else if (is_elementary(node.op)) {
    continuous = compose(slot, node.op, node.number, operands[0]) && continuous;
  } else if (node.op == Op::kMin || node.op == Op::kMax) {
    continuous = extreme(slot, node.op, operands) && continuous;
  } else if (is_logical(node.op)) {
    continuous = logical(slot, node.op, operands.front(), operands.back()) && continuous;
  } else if (node.op == Op::kIf) {
    continuous = conditional(slot, operands, part);
  } else {
    result[0] = kReals;
    continuous = false;
  }
  return continuous;
}

void Jets::multiply(Interval* u, const Interval* v) const {
  for (int i = 0; i < dimension_; ++i) {
    for (int j = 0; j <= i; ++j) {
      const int e = entry(i, j);
      u[e] = u[e] * v[0] + u[0] * v[e] + u[1 + i] * v[1 + j] + u[1 + j] * v[1 + i];
    }
  }
  for (int e = 1; e <= dimension_; ++e) u[e] = u[e] * v[0] + u[0] * v[e];
  u[0] = u[0] * v[0];
}

bool Jets::compose(int slot, Op op, double exponent, int operand) {
  Interval* result = jet(slot);
  const Interval* u = jet(operand);
  const Expansion f = elementary(op, exponent, u[0]);
  result[0] = f.value;
  for (int i = 0; i < dimension_; ++i) {
    result[1 + i] = f.first * u[1 + i];
    for (int j = 0; j <= i; ++j) {
      result[entry(i, j)] = f.second * (i == j ? square(u[1 + i]) : u[1 + i] * u[1 + j]) + f.first * u[entry(i, j)];
    }
  }
  // A pole may lie on the boundary of the whole, but not between two parts, as that of 1 / x^2 does on [-1, 1].
  if (on_ranges_) facts_[slot].defined_on_ranges = f.continuous;
  return f.continuous && (!f.singular || facts_[slot].defined_on_ranges);
}

// See rules/extremum.cpp for the Hessian of a kink.
bool Jets::extreme(int slot, Op op, std::span<const int> operands) {
  Interval range = jet(operands[0])[0];
  for (const int operand : operands) range = extremum(op, range, jet(operand)[0]);
  std::vector<const Interval*> active;
  for (const int operand : operands) {
    if (jet(operand)[0].lo <= range.hi && jet(operand)[0].hi >= range.lo) active.push_back(jet(operand));
  }
  Interval* result = jet(slot);
  std::copy_n(active[0], width_, result);
  for (const Interval* u : active) std::transform(u, u + width_, result, result, hull);
  result[0] = range;
  const Interval kink = unbounded(op == Op::kMin ? kMinus : kPlus);
  for (std::size_t a = 0; a < active.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) {
      const auto d = [&](int i) { return active[a][1 + i] - active[b][1 + i]; };
      for (int i = 0; i < dimension_; ++i) {
        for (int j = 0; j <= i; ++j) result[entry(i, j)] += kink * (i == j ? square(d(i)) : d(i) * d(j));
      }
    }
  }
  return true;
}

bool Jets::logical(int slot, Op op, int a, int b) {
  const Interval value = jet(slot)[0] = truth(op, jet(a)[0], jet(b)[0]);
  const bool smooth = facts_[a].continuous && facts_[b].continuous;
  Sign& turn = facts_[slot].turn;
  if (value.width() == 0 && smooth) {
    turn = kZero;
  } else if (op == Op::kNot) {
    turn = kMinus * facts_[a].turn;
  } else if (op == Op::kAnd || op == Op::kOr) {
    turn = facts_[a].turn + facts_[b].turn;
  } else if (op != Op::kEqual && smooth && dimension_ == 1) {
    turn = Sign::of(jet(b)[1] - jet(a)[1]);
  }
  return value.width() == 0;
}

bool Jets::conditional(int slot, std::span<const int> operands, std::span<const Interval> part) {
  Interval* result = jet(slot);
  const Interval condition = jet(operands[0])[0];
  if (condition.is_zero() || !condition.contains(0)) {
    const int taken = operands[condition.is_zero() ? 2 : 1];
    std::copy_n(jet(taken), width_, result);
    return facts_[operands[0]].continuous && facts_[taken].continuous;
  }
  const Sign turn = facts_[operands[0]].turn;
  const Interval* left = jet(operands[turn == kPlus ? 2 : 1]);
  const Interval* right = jet(operands[turn == kPlus ? 1 : 2]);
  std::transform(left, left + width_, right, result, hull);
  if (dimension_ != 1 || dag_[nodes_[slot]].axis == nodes_[slot] || !is_tiny(part[0])) return false;
  if ((turn != kPlus && turn != kMinus) || !facts_[operands[1]].continuous || !facts_[operands[2]].continuous)
    return false;
  if (!meet_at_seam(left + 1, right + 1, scale_at(part[0]))) result[2] += unbounded(Sign::of(right[1] - left[1]));
  return meet_at_seam(left, right, scale_at(part[0]));
}

}  // namespace drmax
