#include "solver/terms/sum_of_terms.h"

namespace drmax {
namespace {

class SumOfTerms final : public Function {
 public:
  explicit SumOfTerms(Decomposition parts) : parts_(std::move(parts)), places_(parts_.linear.size()) {
    for (int t = 0; t < parts_.terms.size(); ++t) {
      for (int k = 0; k < parts_.terms[t].support.size(); ++k) places_[parts_.terms[t].support[k]].push_back({t, k});
    }
  }

  double evaluate(Point x, std::span<double> gradient) const override {
    double value = parts_.constant + dot(parts_.linear, x);
    std::ranges::copy(parts_.linear, gradient.begin());
    Vector slopes;
    for (const Term& term : parts_.terms) {
      slopes.resize(term.support.size());
      value += term.function->evaluate(select(x, term.support), slopes);
      for (std::size_t k = 0; k < slopes.size(); ++k) gradient[term.support[k]] += slopes[k];
    }
    return value;
  }

  void probe(Point base, std::span<Probe> probes) const override {
    if (parts_.terms.size() == 1 || probes.size() == 1) return Function::probe(base, probes);
    Vector values;
    for (const Term& term : parts_.terms) values.push_back(term.function->value(select(base, term.support)));
    if (!all_finite(values)) return Function::probe(base, probes);
    Vector x(base.begin(), base.end());
    for (Probe& probe : probes) {
      const int i = probe.variable;
      x[i] = probe.at;
      Vector moved = values;
      probe.slope = parts_.linear[i];
      for (const auto& [t, k] : places_[i]) {
        Probe own{k, probe.at};
        parts_.terms[t].function->probe(select(base, parts_.terms[t].support), {&own, 1});
        moved[t] = own.value;
        probe.slope += own.slope;
      }
      probe.value = std::accumulate(moved.begin(), moved.end(), parts_.constant + dot(parts_.linear, x));
      x[i] = base[i];
    }
  }

  [[nodiscard]] double least_step(int i) const override {
    double step = 0;
    for (const auto& [t, k] : places_[i]) step = std::max(step, parts_.terms[t].function->least_step(k));
    return step;
  }

 private:
  Decomposition parts_;
  std::vector<std::vector<std::pair<int, int>>> places_;  // of each variable: its terms, and where it is in them
};

}  // namespace

std::shared_ptr<const Function> sum_of_terms(Decomposition parts) {
  return std::make_shared<SumOfTerms>(std::move(parts));
}

}  // namespace drmax
