#include "solver/prepare/separable_bound.h"

#include "solver/lp/dual_bound.h"
#include "solver/model/far_sides.h"
#include "solver/terms/lines.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

// A walk's steps, as shares of the size of its start.
constexpr double kFirstStep = 1e-7;
constexpr double kGrowth = 4;
constexpr int kMostSteps = 40;
constexpr double kClearSlope = 1e-9;  // of the slopes that make it up: rounding cannot have turned it

// A line above phi_i.
struct Support {
  double at = 0;
  Sum value;
  Sum slope;

  [[nodiscard]] bool exists() const { return std::isfinite(value.magnitude() + slope.magnitude()); }
  // How fast it surely falls in that direction.
  [[nodiscard]] double fall(double direction) const {
    return -direction * slope.value() - kClearSlope * slope.magnitude();
  }
  [[nodiscard]] double above(double t) const {
    Sum sum = value;
    sum += slope.value() * (t - at);
    sum.involve(slope.magnitude() * (t - at));
    return sum.above();
  }
};

class Separable {
 public:
  Separable(const Model& model, const Solution& best, const Limits& limits)
      : model_(model), limits_(limits), centre_(best.x), slopes_(model.size()), constant_(model.parts.constant) {
    const DualBound priced =
        price_rows({model.linear_box(), model.parts.linear, model.linear}, list_of(model.rows), best.duals);
    constant_ += priced.value;
    for (int i = 0; i < model.size(); ++i) {
      if (model.linear[i]) continue;
      slopes_[i] += model.parts.linear[i];
      constant_ += model.parts.linear[i] * centre_[i];
    }
    for (int k = 0; k < model.rows.size(); ++k) {
      for (const auto& [i, value] : model.rows[k].entries) {
        slopes_[i] -= priced.duals[k] * value;
        if (!model.linear[i]) constant_ -= priced.duals[k] * value * centre_[i];
      }
    }
    for (const Term& term : model.parts.terms) add(term);
  }

  [[nodiscard]] const Sum& constant() const { return constant_; }

  // Supports of the listed phi_i, each at or next to its `at`.
  [[nodiscard]] std::vector<Support> supports(const std::vector<bool>& wanted, Point at) const {
    limits_.check();
    std::vector<Support> found(model_.size());
    for (int i = 0; i < model_.size(); ++i) {
      if (!wanted[i]) continue;
      const double step = at[i] - centre_[i];
      found[i] = {at[i], Sum(slopes_[i].value() * step), slopes_[i]};
      found[i].value.involve(slopes_[i].magnitude() * step);
      found[i].value -= modulus(i) * step * step;
      found[i].slope -= 2 * modulus(i) * step;
    }
    for (const auto& [term, box, base, value] : sections_) {
      std::vector<Line> lines;
      for (int k = 0; k < box.size(); ++k) {
        if (wanted[term->support[k]] && !box.fixed(k)) lines.push_back({k, at[term->support[k]]});
      }
      draw_lines(*term->function, base, box, {}, lines);
      for (const Line& line : lines) {
        Support& support = found[term->support[line.variable]];
        for (const double summand : {line.value, line.slope * (support.at - line.at), -value}) support.value += summand;
        support.slope += line.slope;
      }
    }
    return found;
  }

 private:
  struct Sections {
    const Term* term;
    Box box;
    Vector base;
    double value;
  };

  [[nodiscard]] double modulus(int i) const { return model_.parts.moduli.empty() ? 0 : model_.parts.moduli[i]; }

  void add(const Term& term) {
    const Box box = model_.box.select(term.support);
    const Vector centre = select(centre_, term.support);
    if (term.concave_quadratic && modulus(term.support[0]) > 0) {  // it has no kink, and must touch at the centre
      Vector slopes(centre.size());
      constant_ += term.function->evaluate(centre, slopes);
      for (int k = 0; k < centre.size(); ++k) slopes_[term.support[k]] += slopes[k];
    } else if (term.concave && centre.size() == 1) {
      constant_ += sections_.emplace_back(Sections{&term, box, centre, term.function->value(centre)}).value;
    } else if (!add_sections(term, box)) {
      const Tangent tangent(*term.function, box, centre);
      constant_ += term.concave ? tangent.value : kNaN;
      for (int k = 0; k < centre.size(); ++k) {
        constant_ += tangent.slopes[k] * (centre[k] - tangent.at[k]);
        slopes_[term.support[k]] += tangent.slopes[k];
      }
    }
  }

  // A tangent is the tighter, so a concave term has sections only if no other term gives its variables a peak.
  bool add_sections(const Term& term, const Box& box) {
    const auto is_bent = [&](int i) { return modulus(i) > 0 || model_.box.bounded(i); };
    if (!term.submodular || (term.concave && std::ranges::all_of(term.support, is_bent))) return false;
    const Box near = without_far_sides_.select(term.support);
    for (const Vector* corner : {&near.lower, &near.upper}) {
      const double value = all_finite(*corner) ? term.function->value(*corner) : kNaN;
      if (!std::isfinite(value)) continue;
      constant_ += value;
      sections_.push_back({&term, box, *corner, value});
      return true;
    }
    return false;
  }

  const Model& model_;
  const Limits& limits_;
  Box without_far_sides_ = without_far_sides(model_);
  const Vector& centre_;
  std::vector<Sum> slopes_;  // of what is linear in phi_i, which is 0 at the centre
  Sum constant_;
  std::vector<Sections> sections_;
};

// Walks from the centre in ever longer steps, for all variables together. `arrived(i, support)` ends a variable's walk,
// and so does the box. Returns the last supports.
template <class Arrived>
std::vector<Support> walk(const Separable& phi, const Box& box, Point centre, double direction, std::vector<bool> going,
                          Arrived arrived) {
  std::vector<Support> last(box.size(), Support{0, Sum(kNaN)});
  Vector at(box.size());
  double step = kFirstStep;
  for (int steps = 0; steps < kMostSteps && std::ranges::count(going, true) > 0; ++steps, step *= kGrowth) {
    for (int i = 0; i < box.size(); ++i) at[i] = box.clamp(i, centre[i] + direction * step * (1 + std::abs(centre[i])));
    const std::vector<Support> supports = phi.supports(going, at);
    for (int i = 0; i < box.size(); ++i) {
      if (!going[i]) continue;
      if (supports[i].exists()) last[i] = supports[i];
      going[i] = !(supports[i].exists() && arrived(i, supports[i])) && at[i] != end_of(box, {i, direction});
    }
  }
  return last;
}

// At least the peak of phi_i, from two supports: where one rises and the other falls, or at an end of the box.
double peak(const Box& box, int i, const Support& left, const Support& right) {
  double least = kInfinity;
  for (const Support& line : {left, right}) {
    const auto at_end = [&](double direction) {
      return line.fall(direction) > 0 ? -kInfinity : line.above(end_of(box, {i, direction}));
    };
    least = std::min(least, std::max(at_end(-1), at_end(1)));
  }
  if (!(left.fall(-1) > 0 && right.fall(1) > 0)) return least;
  const double crossing =
      left.at + (right.above(left.at) - left.above(left.at)) / (left.slope.value() - right.slope.value());
  return std::min(least, std::max(left.above(crossing), right.above(crossing)));
}

}  // namespace

std::optional<Enclosure> separable_enclosure(const Model& model, const Solution& best, double level,
                                             const Limits& limits) {
  const Separable phi(model, best, limits);
  if (phi.constant().above() == kInfinity) return std::nullopt;
  const Box& box = model.box;
  std::vector<bool> curved = model.linear;
  curved.flip();
  const auto to_peak = [&](double direction) {
    return walk(phi, box, best.x, direction, curved,
                [&](int, const Support& line) { return line.fall(direction) > 0; });
  };
  const std::vector<Support> left = to_peak(-1);
  const std::vector<Support> right = to_peak(1);
  Sum bound = phi.constant();
  Vector peaks(box.size());
  for (int i = 0; i < box.size(); ++i) bound += peaks[i] = curved[i] ? peak(box, i, left[i], right[i]) : 0;
  if (bound.above() == kInfinity) return std::nullopt;

  Enclosure enclosure{bound.above(), box};
  const double drop = std::max(0.0, enclosure.bound - level) + kRounding * (bound.magnitude() + std::abs(level));
  const Box near = without_far_sides(model);
  for (const double direction : {-1.0, 1.0}) {
    std::vector<bool> far(box.size());
    for (int i = 0; i < box.size(); ++i) far[i] = curved[i] && std::isinf(end_of(near, {i, direction}));
    walk(phi, box, best.x, direction, far, [&](int i, const Support& line) {
      if (!(line.fall(direction) > 0)) return false;
      const double height = std::max(0.0, line.above(line.at) - (peaks[i] - drop));
      double& end = end_of(enclosure.box, {i, direction});
      end = direction *
            std::min(direction * end, direction * line.at + (1 + kClearSlope) * height / line.fall(direction));
      return height == 0;
    });
  }
  return enclosure;
}

}  // namespace drmax
