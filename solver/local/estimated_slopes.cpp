#include "solver/local/estimated_slopes.h"

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr double kStep = 1e-6;  // of the variable's reach

class EstimatedSlopes final : public Function {
 public:
  explicit EstimatedSlopes(const Model& model) : model_(model) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    const double value = model_.function->evaluate(x, gradient);
    std::vector<Probe> ends;
    for (int i = 0; i < x.size() && std::isfinite(value); ++i) {
      if (std::isfinite(gradient[i])) continue;
      gradient[i] = 0;
      if (model_.integer[i] || model_.box.fixed(i)) continue;
      const double step = kStep * std::min(reach(model_.box, i, x[i]), 1e3 * (1 + std::abs(x[i])));
      for (const double end : {x[i] - step, x[i] + step}) ends.push_back({i, model_.box.clamp(i, end)});
    }
    model_.function->probe(x, ends);
    for (std::size_t k = 0; k < ends.size(); k += 2)
      gradient[ends[k].variable] = (ends[k + 1].value - ends[k].value) / (ends[k + 1].at - ends[k].at);
    return value;
  }

  [[nodiscard]] double value(Point x) const override { return model_.function->value(x); }

 private:
  const Model& model_;
};

}  // namespace

std::shared_ptr<const Function> with_estimated_slopes(const Model& model) {
  return model.values_only ? std::make_shared<EstimatedSlopes>(model) : model.function;
}

}  // namespace drmax
