#include "solver/check/steps.h"

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr double kOverNoise = 100;
constexpr double kLongestStep = 1e-4;  // of the width

class Stepped final : public Function {
 public:
  Stepped(SharedFunction f, Vector steps) : f_(std::move(f)), steps_(std::move(steps)) {}

  double evaluate(Point x, std::span<double> gradient) const override { return f_->evaluate(x, gradient); }
  [[nodiscard]] double value(Point x) const override { return f_->value(x); }
  void probe(Point base, std::span<Probe> probes) const override { f_->probe(base, probes); }
  [[nodiscard]] double least_step(int i) const override { return steps_[i]; }

 private:
  SharedFunction f_;
  Vector steps_;
};

}  // namespace

// A step is seen if it changes the value by more than the noise. That is measured, or else follows from the sizes of
// the summands, which the slopes show. The tangent loses about as much by the step as it is allowed for rounding.
SharedFunction with_least_steps(SharedFunction f, const Inspector& inspector) {
  const Box& box = inspector.box();
  const Sample middle = inspector.sample(generic_middle(box));
  Sum summands(inspector.measured().size);
  for (const int i : inspector.variables())
    summands.involve(std::isfinite(middle.gradient[i]) ? middle.gradient[i] * box.magnitude(i) : 0);
  const double noise = std::max(kOverNoise * inspector.measured().of_values, kRounding * summands.magnitude());

  Vector steepest(box.size());
  for (const Sample& sample : {middle, inspector.sample(box.lower), inspector.sample(box.upper)}) {
    for (const int i : inspector.variables()) {
      if (std::isfinite(sample.gradient[i])) steepest[i] = std::max(steepest[i], std::abs(sample.gradient[i]));
    }
  }
  Vector steps(box.size());
  for (const int i : inspector.variables()) steps[i] = std::fmin(noise / steepest[i], kLongestStep * box.width(i));
  return std::make_shared<Stepped>(std::move(f), std::move(steps));
}

}  // namespace drmax
