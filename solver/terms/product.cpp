// Cuts for -weight * product of f_k(x_k), as in a coverage function. Each factor lies in a range [a_k, b_k] of
// non-negative numbers. We find an affine function of the factors below their product, with non-negative
// coefficients; then each convex factor may be replaced by a line below it.
#include "solver/base/generic.h"
#include "solver/terms/cutters.h"
#include "solver/terms/product_minorant.h"

namespace drmax {
namespace {

class ProductCutter final : public TermCutter {
 public:
  explicit ProductCutter(const Site& site)
      : TermCutter(site),
        form_(std::get<ProductForm>(site.term.form)),
        factors_(term_.support.size()),
        lines_(term_.support.size()) {}

  void enter(const Box& box, Columns& columns) override {
    box_ = box.select(term_.support);
    double least = form_.weight;
    most_ = form_.weight;
    for (int k = 0; k < factors_.size(); ++k) {
      const double at_lower = factor(k, box_.lower[k]);
      const double at_upper = factor(k, box_.upper[k]);
      const double rounding = kLastBits * (std::max(at_lower, at_upper) + std::abs(form_.factors[k].offset));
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
    for (int k = 0; k < factors_.size(); ++k) touch(k, request.x[term_.support[k]]);
    const Minorant best = product_minorant(factors_);
    Affine cut(-form_.weight * best.constant);
    cut.involve(most_);
    for (int k = 0; k < factors_.size(); ++k) {
      const double weight = form_.weight * best.weights[k];
      cut.add(-weight * factors_[k].value);
      cut.add(term_.support[k], -weight * lines_[k].slope, lines_[k].at);
    }
    cut.offer(value_, request);
  }

  void blame(Point v, std::span<double> scores) override {
    double product = form_.weight;
    double total = 0;
    Vector shares(factors_.size());
    for (int k = 0; k < factors_.size(); ++k) {
      const FactorState& f = factors_[k];
      const double value = is_step(k) ? on_chord(k, v[term_.support[k]]) : factor(k, v[term_.support[k]]);
      product *= value;
      if (box_.fixed(k) || f.most <= 0) continue;
      total += shares[k] = std::max(0.0, (f.most - value) * (value - f.least)) / (f.most * f.most);
    }
    const double error = v[value_] + product;
    if (!(error > 0 && total > 0)) return;
    for (int k = 0; k < factors_.size(); ++k) scores[term_.support[k]] += error * shares[k] / total;
  }

 private:
  // A line below a factor, through its value.
  struct Touch {
    double at = 0;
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
    Touch& line = lines_[k];
    if (is_step(k)) {
      line = {t, factor(k, box_.upper[k]) - factor(k, box_.lower[k])};
      factors_[k].value = on_chord(k, t);
      return;
    }
    line = {f.curve ? nudged(box_, k, t) : t, f.slope};
    factors_[k].value = f.curve ? f.curve->evaluate({&line.at, 1}, {&line.slope, 1}) : f.offset + f.slope * t;
    if (box_.fixed(k)) line.slope = 0;
  }

  const ProductForm& form_;
  std::vector<FactorState> factors_;
  std::vector<Touch> lines_;
  double most_ = 0;
};

}  // namespace

std::unique_ptr<Cutter> product_cutter(const Site& site) { return std::make_unique<ProductCutter>(site); }

}  // namespace drmax
