// Cuts for -weight * product of f_k(x_k), as in a coverage function. Each factor lies in a range [a_k, b_k] of
// non-negative numbers. We find an affine function of the factors below their product, with non-negative
// coefficients; then each convex factor may be replaced by a line below it.
#include "solver/base/generic.h"
#include "solver/terms/cutters.h"

namespace drmax {
namespace {

// constant + sum of weights[k] * f_k
struct Minorant {
  double constant = 0;
  Vector weights;
  double value = -kInfinity;  // at the point of separation
};

class ProductCutter final : public Cutter {
 public:
  explicit ProductCutter(const Site& site)
      : support_(site.term.support),
        form_(std::get<ProductForm>(site.term.form)),
        value_(site.value),
        integer_(select(site.integer, support_)),
        factors_(support_.size()) {}

  void enter(const Box& box, Columns& columns) override {
    box_ = box.select(support_);
    double least = form_.weight;
    most_ = form_.weight;
    for (int k = 0; k < factors_.size(); ++k) {
      const double at_lower = factor(k, box_.lower[k]);
      const double at_upper = factor(k, box_.upper[k]);
      const double rounding = kRounding / 16 * (std::max(at_lower, at_upper) + std::abs(form_.factors[k].offset));
      factors_[k].least = std::max(0.0, std::min(at_lower, at_upper) - rounding);
      factors_[k].most = std::max(at_lower, at_upper) + rounding;
      least *= factors_[k].least;
      most_ *= factors_[k].most;
    }
    const bool known = std::isfinite(most_);
    columns.wide[value_] = !known;
    columns.box.lower[value_] = known ? -most_ * (1 + 1e-9) : -kInfinity;
    columns.box.upper[value_] = known ? -least * (1 - kRounding) : 0;
  }

  void separate(Separation& request) override {
    if (request.v[value_] <= request.tolerance - most_) return;
    for (int k = 0; k < factors_.size(); ++k) touch(k, request.x[support_[k]]);
    const Minorant first = mccormick();
    const Minorant second = exponential();
    const Minorant& best = second.value > first.value ? second : first;
    Affine cut(-form_.weight * best.constant);
    cut.involve(most_);
    for (int k = 0; k < factors_.size(); ++k) {
      const double weight = form_.weight * best.weights[k];
      cut.add(-weight * factors_[k].value);
      cut.add(support_[k], -weight * factors_[k].slope, factors_[k].at);
    }
    cut.offer(value_, request);
  }

  void blame(Point v, std::span<double> scores) override {
    double product = form_.weight;
    double total = 0;
    Vector shares(factors_.size());
    for (int k = 0; k < factors_.size(); ++k) {
      const State& f = factors_[k];
      const double value = is_step(k) ? on_chord(k, v[support_[k]]) : factor(k, v[support_[k]]);
      product *= value;
      if (box_.fixed(k) || f.most <= 0) continue;
      total += shares[k] = std::max(0.0, (f.most - value) * (value - f.least)) / (f.most * f.most);
    }
    const double error = v[value_] + product;
    if (!(error > 0 && total > 0)) return;
    for (int k = 0; k < factors_.size(); ++k) scores[support_[k]] += error * shares[k] / total;
  }

 private:
  struct State {
    double least = 0;
    double most = 0;
    // A line below the factor.
    double at = 0;
    double value = 0;
    double slope = 0;
  };

  [[nodiscard]] double factor(int k, double t) const {
    const Factor& f = form_.factors[k];
    return f.curve ? f.curve->value({&t, 1}) : f.offset + f.slope * t;
  }

  // A curve in an integer variable with two values left is its chord wherever that counts.
  [[nodiscard]] bool is_step(int k) const { return form_.factors[k].curve && integer_[k] && box_.spans_one_step(k); }
  [[nodiscard]] double on_chord(int k, double t) const {
    return std::lerp(factor(k, box_.lower[k]), factor(k, box_.upper[k]), t - box_.lower[k]);
  }

  void touch(int k, double t) {
    const Factor& f = form_.factors[k];
    State& state = factors_[k];
    if (is_step(k)) {
      state = {state.least, state.most, t, on_chord(k, t), factor(k, box_.upper[k]) - factor(k, box_.lower[k])};
      return;
    }
    state.at = f.curve ? nudged(box_, k, t) : t;
    state.slope = f.slope;
    state.value = f.curve ? f.curve->evaluate({&state.at, 1}, {&state.slope, 1}) : f.offset + f.slope * t;
    if (box_.fixed(k)) state.slope = 0;
  }

  // McCormick's two inequalities for (the product so far) * (the next factor), the better one at each step.
  // On the unit box this gives the envelope, max(0, 1 - sum of (1 - f_k)).
  [[nodiscard]] Minorant mccormick() const {
    Minorant product{1, Vector(factors_.size()), 1};
    Vector scales(factors_.size());
    double least = 1;
    double most = 1;
    for (int k = 0; k < factors_.size(); ++k) {
      const State& f = factors_[k];
      const double low = f.least * product.value + least * (f.value - f.least);
      const double high = f.most * product.value + most * (f.value - f.most);
      scales[k] = high > low ? f.most : f.least;
      product.weights[k] = high > low ? most : least;
      product.constant = scales[k] * (product.constant - product.weights[k]);
      product.value = std::max(low, high);
      least *= f.least;
      most *= f.most;
    }
    double later_scales = 1;
    for (int k = static_cast<int>(factors_.size()) - 1; k >= 0; --k) {
      product.weights[k] *= later_scales;
      later_scales *= scales[k];
    }
    return product;
  }

  // Each log f_k lies above its chord, and the exponential of their sum above its tangent.
  [[nodiscard]] Minorant exponential() const {
    Minorant product{1, Vector(factors_.size()), 1};
    for (int k = 0; k < factors_.size(); ++k) {
      const State& f = factors_[k];
      if (f.least <= 1e-6 * f.most) return {};
      product.weights[k] = f.most > f.least ? std::log1p((f.most - f.least) / f.least) / (f.most - f.least) : 0;
      product.value *= f.least * std::exp(product.weights[k] * (f.value - f.least));
      product.constant -= product.weights[k] * f.value;
    }
    product.constant *= product.value;
    for (double& weight : product.weights) weight *= product.value;
    return product;
  }

  const std::vector<int>& support_;
  const ProductForm& form_;
  int value_;
  std::vector<bool> integer_;
  Box box_;
  std::vector<State> factors_;
  double most_ = 0;
};

}  // namespace

std::unique_ptr<Cutter> product_cutter(const Site& site) { return std::make_unique<ProductCutter>(site); }

}  // namespace drmax
