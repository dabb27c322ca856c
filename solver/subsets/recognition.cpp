#include "solver/subsets/recognition.h"

#include "solver/base/compensated_sum.h"
#include "solver/expression/algebra/interval.h"
#include "solver/expression/known_call.h"
#include "solver/expression/linear_form.h"
#include "solver/expression/operations.h"
#include "solver/subsets/chains.h"
#include "solver/subsets/curve_gain.h"

namespace drmax {
namespace {

constexpr int kDeepestFactor = 12;
constexpr double kWorkPerNode = 300;  // many summands may share one long product or sum

// A function of one binary or of none, by its two values.
struct Simple {
  static constexpr int kNone = -1;
  static constexpr int kOther = -2;

  int variable = kOther;
  double at_0 = 0;
  double at_1 = 0;
};

class Recogniser {
 public:
  Recogniser(const Formula& formula, const Box& box, const Limits& limits, bool takes_chains)
      : formula_(formula),
        graph_(formula.graph),
        box_(box),
        limits_(limits),
        simples_(graph_.size()),
        weights_(graph_.size()) {
    f_.linear.resize(box.size());
    if (takes_chains) chains_.emplace();
  }

  [[nodiscard]] bool has_met_a_chain() const { return rising_ != Chains::kNone; }

  std::optional<SetFunction> run(NodeId root, double sign) {
    for (NodeId id = 0; id <= root; ++id) {
      if (const Simple one = read(id); std::isfinite(one.at_0) && std::isfinite(one.at_1)) simples_[id] = one;
    }
    const LinearForm sum = flattened(graph_, root);
    constant_.add(sign * sum.constant);
    for (const auto& [i, value] : sum.linear) f_.linear[i] += sign * value;
    for (const auto& [id, weight] : sum.atoms) weights_[id] = sign * weight;
    // A product comes before those that it begins with, and may take them in.
    for (auto atom = sum.atoms.rbegin(); atom != sum.atoms.rend(); ++atom) {
      if (f_.gains.size() % 256 == 0) limits_.check();
      const double weight = weights_[atom->column];
      entries_.clear();
      if (weight != 0 && !(std::isfinite(weight) && (takes(atom->column, weight) || takes_curve(atom->column, weight))))
        return std::nullopt;
    }
    if (chains_ && !takes_chains()) return std::nullopt;
    f_.constant = constant_.value();
    f_.error += 2 * kEpsilon * constant_.magnitude();
    if (!std::isfinite(f_.error) || !all_finite(f_.linear) || !all_finite(f_.sizes)) return std::nullopt;
    return std::move(f_);
  }

 private:
  [[nodiscard]] bool is_binary(int i) const { return box_.lower[i] == 0 && box_.upper[i] == 1; }

  [[nodiscard]] const Simple& simple(NodeId id) const { return simples_[id]; }

  [[nodiscard]] Simple read(NodeId id) const {
    const Op op = graph_.op(id);
    if (op == Op::kConstant) return {Simple::kNone, graph_.value(id), graph_.value(id)};
    if (op == Op::kVariable) {
      const int i = graph_.index(id);
      if (i >= box_.size() || !(box_.fixed(i) || is_binary(i))) return {};
      return {box_.fixed(i) ? Simple::kNone : i, box_.lower[i], box_.upper[i]};
    }
    const auto operands = graph_.operands(id);
    if (op == Op::kOpaque || operands.size() > 3) return {};
    std::array<std::array<double, 3>, 2> values{};
    int variable = Simple::kNone;
    for (std::size_t k = 0; k < operands.size(); ++k) {
      const Simple& operand = simple(operands[k]);
      if (operand.variable == Simple::kOther ||
          (operand.variable >= 0 && variable >= 0 && operand.variable != variable))
        return {};
      variable = std::max(variable, operand.variable);
      std::tie(values[0][k], values[1][k]) = std::pair(operand.at_0, operand.at_1);
    }
    const auto value = [&](int side) { return compute(op, Point(values[side]).first(operands.size())); };
    return {variable, value(0), value(1)};
  }

  // The entries of an affine function go to entries_, and its constant is returned; or else NaN.
  double affine(NodeId id, double weight, int depth = 0) {
    const Op op = graph_.op(id);
    const auto x = graph_.operands(id);
    if (++work_ > kWorkPerNode * graph_.size()) return kNaN;
    if (op == Op::kVariable && !box_.fixed(graph_.index(id))) return entries_.push_back({graph_.index(id), weight}), 0;
    if (op == Op::kMultiply && graph_.op(x[0]) == Op::kConstant && depth < kDeepestFactor)
      return affine(x[1], weight * graph_.value(x[0]), depth + 1);
    if (op == Op::kSum && x.size() > 2 && depth < kDeepestFactor) {
      double constant = 0;
      for (const NodeId summand : x) constant += affine(summand, weight, depth + 1);
      return constant;
    }
    if (const Simple& one = simple(id); one.variable != Simple::kOther) {
      if (one.variable >= 0) entries_.push_back({one.variable, weight * (one.at_1 - one.at_0)});
      return weight * one.at_0;
    }
    const LinearForm form = flattened(graph_, id);
    double constant = weight * form.constant;
    for (const auto& [i, value] : form.linear)
      box_.fixed(i) ? void(constant += weight * value * box_.lower[i]) : entries_.push_back({i, weight * value});
    for (const auto& [atom, value] : form.atoms)
      constant += simple(atom).variable == Simple::kOther ? kNaN : affine(atom, weight * value);
    return constant;
  }

  // Of the entries in hand. Its values must not cancel, or the rounding of its start would count for too much.
  bool takes_ridge(Gain gain) {
    std::erase_if(entries_, [](Entry entry) { return entry.value == 0; });
    Sum least(gain.start);
    double reach = 0;
    for (const auto& [i, size] : entries_) {
      if (!(size > 0)) return false;
      least += size * box_.lower[i];
      reach += size * box_.width(i);
    }
    const double value = gain.at(least.value());
    const bool needs_sign = gain.bend != Bend::kCap && gain.bend != Bend::kExp;
    if (!(gain.weight > 0) || !std::isfinite(value + reach) || (needs_sign && least.value() < least.magnitude() / 8))
      return false;
    const double size =
        std::abs(value) + std::abs(gain.at(least.value() + reach)) + (gain.bend == Bend::kLog ? gain.weight : 0);
    f_.error +=
        kEpsilon * size * (16 + static_cast<double>(entries_.size()) + (needs_sign ? 0 : 2 * least.magnitude()));
    f_.add(gain, entries_);
    return true;
  }

  bool takes(NodeId id, double weight) {
    if (const Simple& one = simple(id); one.variable != Simple::kOther) {
      constant_.add(weight * one.at_0);
      if (one.variable >= 0) f_.linear[one.variable] += weight * (one.at_1 - one.at_0);
      f_.error += 4 * kEpsilon * std::abs(weight * one.at_1);
      return true;
    }
    const auto x = graph_.operands(id);
    // clang-format off
    switch (graph_.op(id)) {
      case Op::kMultiply: case Op::kExp: return takes_product(id, weight);
      case Op::kPower: return simple(x[1]).variable == Simple::kNone ? takes_power(x[0], simple(x[1]).at_0, weight)
                                                                     : takes_product(id, weight);
      case Op::kSqrt: return takes_power(x[0], 0.5, weight);
      case Op::kLog: return takes_ridge({.bend = Bend::kLog, .weight = weight, .start = affine(x[0], 1)});
      case Op::kDivide: return takes_quotient(x[0], x[1], weight);
      case Op::kMax: return weight > 0 ? takes_best(x, weight) : takes_cap(x, weight);
      case Op::kMin: return weight < 0 ? takes_best(x, weight) : takes_cap(x, weight);
      case Op::kOpaque: return takes_call(id, weight);
      default: return false;
    }
    // clang-format on
  }

  bool takes_power(NodeId base, double exponent, double weight) {
    if (exponent == -1) return takes_ridge({.bend = Bend::kHyperbola, .weight = -weight, .start = affine(base, 1)});
    return exponent > 0 && exponent < 1 &&
           takes_ridge({.bend = Bend::kPower, .weight = weight, .start = affine(base, 1), .exponent = exponent});
  }

  // (r D + s) / D is r + s / D.
  bool takes_quotient(NodeId numerator, NodeId denominator, double weight) {
    const double top = affine(numerator, 1);
    const std::vector<Entry> above = std::exchange(entries_, {});
    const double bottom = affine(denominator, 1);
    if (entries_.empty() || (!above.empty() && above.size() != entries_.size())) return false;
    const double ratio = above.empty() ? 0 : above[0].value / entries_[0].value;
    for (std::size_t k = 0; k < above.size(); ++k) {
      if (above[k].column != entries_[k].column || box_.lower[above[k].column] < 0 ||
          !(std::abs(above[k].value - ratio * entries_[k].value) <= 4 * kEpsilon * std::abs(above[k].value)))
        return false;
    }
    if (!(bottom > 0) ||
        !takes_ridge({.bend = Bend::kHyperbola, .weight = weight * (ratio * bottom - top), .start = bottom}))
      return false;
    constant_.add(weight * ratio);
    f_.error += 16 * kEpsilon * std::abs(weight * ratio);
    return true;
  }

  // The least of a number c and a sum u, both times the weight, is c + s (min(1 + (u - c) / s, 1) - 1) for any s > 0.
  bool takes_cap(std::span<const NodeId> x, double weight) {
    if (x.size() != 2) return false;
    const int k = simple(x[0]).variable == Simple::kNone ? 0 : 1;
    if (simple(x[k]).variable != Simple::kNone) return false;
    const double cap = weight * simple(x[k]).at_0;
    const double start = affine(x[1 - k], weight);
    const double scale = cap > start ? cap - start : std::abs(weight);
    for (Entry& entry : entries_) entry.value /= scale;
    if (!takes_ridge({.weight = scale, .start = 1 + (start - cap) / scale})) return false;
    constant_.add(cap);
    constant_.add(-scale);
    return true;
  }

  // An operand whose binary is 0 is at most the start.
  bool takes_best(std::span<const NodeId> x, double weight) {
    Gain gain{.bend = Bend::kBestOf, .start = -kInfinity};
    double size = 0;
    for (const NodeId operand : x) {
      const Simple& one = simple(operand);
      if (one.variable == Simple::kOther || weight * one.at_1 < weight * one.at_0) return false;
      gain.start = std::max(gain.start, weight * one.at_0);
      if (one.variable >= 0) entries_.push_back({one.variable, weight * one.at_1});
      size = std::max({size, std::abs(weight * one.at_1), std::abs(gain.start)});
    }
    constant_.add(gain.start);
    for (Entry& entry : entries_) entry.value -= gain.start;
    gain.start = 0;
    f_.error += 4 * kEpsilon * size;
    f_.add(gain, entries_);
    return true;
  }

  // Any other function of one sum. It has no negative part, so that no rounding takes its level below the least.
  bool takes_curve(NodeId id, double weight) {
    const NodeId axis = axis_of(graph_, id);
    entries_.clear();
    double start = axis == id ? kNaN : affine(axis, 1);
    const double sign = !entries_.empty() && entries_[0].value < 0 ? -1 : 1;
    double high = start *= sign;
    for (auto& [i, size] : entries_) {
      high += (size *= sign) * box_.upper[i];
      if (!(size > 0) || box_.lower[i] < 0) return false;
    }
    if (!(start < high)) return false;
    auto curve = rising_concave_curve(graph_, id, axis, weight, sign, start, high, limits_, f_.error);
    if (!curve) return false;
    f_.add({.bend = Bend::kCurve, .start = start, .curve = curve.get()}, entries_);
    f_.curves.push_back(std::move(curve));
    return true;
  }

  bool takes_call(NodeId id, double weight) {
    const std::shared_ptr<const KnownCall> call = formula_.known_call(id);
    if (!call || call->clients() == 0 || weight < 0) return false;
    std::vector<Simple> sites;
    std::vector<bool> is_used(box_.size());
    for (const NodeId operand : graph_.operands(id)) {
      const auto [i, at_0, at_1] = sites.emplace_back(simple(operand));
      if (i >= 0 ? at_0 != 0 || at_1 != 1 || is_used[i] : i == Simple::kOther || (at_0 != 0 && at_0 != 1)) return false;
      if (i >= 0) is_used[i] = true;
    }
    std::vector<bool> closed;
    for (const Simple& site : sites) closed.push_back(site.at_1 == 0);
    const std::size_t most = call->table.size() / sites.size() * std::ranges::count(closed, false);
    f_.variables.reserve(f_.variables.size() + most);
    f_.sizes.reserve(f_.sizes.size() + most);
    std::vector<Entry> offers;
    for (std::size_t client = 0; client < call->clients(); ++client) {
      if (client % 64 == 0) limits_.check();
      call->offers_to(client, closed, offers);
      const auto sure = std::ranges::find_if(offers, [&](Entry offer) { return sites[offer.column].at_0 == 1; });
      const double least = sure == offers.end() ? 0 : weight * sure->value;
      entries_.clear();
      for (const auto& [site, benefit] : std::span(offers.begin(), sure)) {
        if (sites[site].variable >= 0) entries_.push_back({sites[site].variable, weight * benefit - least});
      }
      constant_.add(least);
      f_.error += offers.empty() ? 0 : 4 * kEpsilon * weight * offers[0].value;
      f_.add_sorted({.bend = Bend::kBestOf}, entries_);
    }
    return true;
  }

  // A factor is its returned number times exp(-the sum of its entries), and times the binary rising_ if it sets that.
  // NaN if it is of no such kind.
  double factor(NodeId id, int depth = 0) {
    ++work_;
    if (const Simple& one = simple(id); one.variable != Simple::kOther) {
      const double share = one.at_1 / one.at_0;
      if (one.variable < 0) return one.at_0;
      if (one.at_0 == 0) return std::exchange(rising_, one.variable) == Chains::kNone ? one.at_1 : kNaN;
      entries_.push_back({one.variable, share == 0 ? Gain::kSure : std::min(-std::log(share), Gain::kSure)});
      return share >= 0 && share <= 1 ? one.at_0 : kNaN;
    }
    const auto x = graph_.operands(id);
    const Op op = graph_.op(id);
    if (depth > 40 * kDeepestFactor || work_ > kWorkPerNode * graph_.size()) return kNaN;
    if (op == Op::kMultiply) return factor(x[0], depth + 1) * factor(x[1], depth + 1);
    if (op == Op::kNegate) return -factor(x[0], depth + 1);
    if (op == Op::kExp) return std::exp(-affine(x[0], -1));
    if (op != Op::kPower || simple(x[0]).variable != Simple::kNone) return kNaN;
    const double base = simple(x[0]).at_0;
    if (base > 0) return std::exp(-affine(x[1], -std::log(base)));
    if (base != 0 || graph_.op(x[1]) != Op::kVariable || box_.lower[graph_.index(x[1])] < 0) return kNaN;
    entries_.push_back({graph_.index(x[1]), Gain::kSure});
    return 1;
  }

  // The products along its left side may be summands too. If all factors vanish when their variables are chosen, each
  // variable saves the weights of the products that hold it, and the one that saves most is all that counts.
  bool takes_product(NodeId id, double weight) {
    spine_.clear();
    rising_ = Chains::kNone;
    for (; graph_.op(id) == Op::kMultiply && simple(id).variable == Simple::kOther; id = graph_.operands(id)[0])
      spine_.push_back({id});
    double scale = factor(id);
    for (auto link = spine_.rbegin(); link != spine_.rend(); ++link) {
      scale *= factor(graph_.operands(link->node)[1]);
      std::tie(link->scale, link->entries) = std::pair(scale, entries_.size());
    }
    const auto falls = [&](Entry entry) { return entry.value >= 0 && box_.lower[entry.column] >= 0; };
    if (scale == 0) return std::ranges::all_of(entries_, falls);
    if (!std::isnormal(scale)) return false;
    if (chains_) {
      const auto is_finite = [](Entry entry) { return std::isfinite(entry.value); };
      if (!std::ranges::all_of(entries_, falls) || !std::ranges::all_of(entries_, is_finite)) return false;
      chains_->add(weight * scale, entries_, rising_);
      return true;
    }
    if (has_met_a_chain() || !(weight * scale < 0)) return false;
    const auto is_sure = [&](Entry entry) { return entry.value == Gain::kSure && box_.lower[entry.column] >= 0; };
    if (!std::ranges::all_of(entries_, is_sure)) return takes_ridge({.bend = Bend::kExp, .weight = -weight * scale});
    const auto is_summand = [&](const Link& link) { return weights_[link.node] * link.scale < 0; };
    if (entries_.empty() || std::ranges::count_if(spine_, is_summand) < 2 ||
        !std::ranges::all_of(entries_, [&](Entry entry) { return is_binary(entry.column); })) {
      for (Entry& entry : entries_) entry.value = 1;
      constant_.add(weight * scale);
      f_.error += kEpsilon * std::abs(weight * scale) * static_cast<double>(entries_.size() + 2);
      f_.add({.weight = -weight * scale}, entries_);
      return true;
    }
    double saved = 0;
    auto link = spine_.begin();
    for (std::size_t e = entries_.size(); e-- > 0;) {
      for (; link != spine_.end() && link->entries > e; ++link) {
        if (is_summand(*link)) saved -= std::exchange(weights_[link->node], 0) * link->scale;
      }
      entries_[e].value = saved;
    }
    constant_.add(-saved);
    f_.error += kEpsilon * saved * static_cast<double>(2 * spine_.size() + 2);
    f_.add({.bend = Bend::kBestOf}, entries_);
    return true;
  }

  bool takes_chains() {
    const auto take = [&](double weight, std::vector<Entry>& entries, bool is_nested) {
      if (is_nested) {
        for (Entry& entry : entries) entry.value = -entry.value;
        f_.error += kEpsilon * -weight * static_cast<double>(2 * entries.size() + 2);
        f_.add({.bend = Bend::kBestOf}, entries);
      } else if (entries.size() == 1 && is_binary(entries[0].column)) {
        f_.linear[entries[0].column] += weight * std::expm1(-entries[0].value);
      } else if (!entries.empty()) {
        entries_ = entries;
        return takes_ridge({.bend = Bend::kExp, .weight = -weight});
      }
      constant_.add(weight);
      return true;
    };
    const bool is_taken = chains_->resolve(take, box_);
    f_.error += chains_->error();
    return is_taken;
  }

  struct Link {
    NodeId node;
    double scale = 0;
    std::size_t entries = 0;
  };

  const Formula& formula_;
  const Graph& graph_;
  const Box& box_;
  const Limits& limits_;
  std::vector<Simple> simples_;
  Vector weights_;  // of the summands that are still to be taken
  std::vector<Entry> entries_;
  std::vector<Link> spine_;
  int rising_ = Chains::kNone;
  std::optional<Chains> chains_;  // gathers all products, which is slower, once one has turned out to need that
  double work_ = 0;
  CompensatedSum constant_;
  SetFunction f_;
};

}  // namespace

std::optional<SetFunction> recognise(const Formula& formula, double sign, const Box& box, const Limits& limits) {
  if (!formula.reported.empty()) return std::nullopt;
  Recogniser plain(formula, box, limits, /*takes_chains=*/false);
  std::optional<SetFunction> f = plain.run(formula.root, sign);
  if (f || !plain.has_met_a_chain()) return f;
  return Recogniser(formula, box, limits, /*takes_chains=*/true).run(formula.root, sign);
}

}  // namespace drmax
