#include "solver/local/lbfgs.h"

#include <deque>

namespace drmax {
namespace {

using Eigen::MatrixXf;

constexpr std::size_t kMemory = 4;
constexpr float kFirstStep = 0.03F;
constexpr float kLongestStep = 0.5F;  // in any entry

float flat_dot(const MatrixXf& a, const MatrixXf& b) {
  return Eigen::VectorXf::Map(a.data(), a.size()).dot(Eigen::VectorXf::Map(b.data(), b.size()));
}

struct Pair {
  MatrixXf step;
  MatrixXf fall;  // of the gradient
  float product;
  float share = 0;
};

}  // namespace

void lbfgs_ascent(const std::function<void(const MatrixXf&, MatrixXf&)>& evaluate, MatrixXf& point, int evaluations) {
  MatrixXf gradient;
  MatrixXf next;
  evaluate(point, gradient);
  std::deque<Pair> pairs;  // the latest first
  float reach = kFirstStep;
  while (--evaluations > 0) {
    MatrixXf step = gradient;
    for (Pair& pair : pairs) step -= (pair.share = flat_dot(pair.step, step) / pair.product) * pair.fall;
    step *= reach;
    for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair)
      step += (pair->share - flat_dot(pair->fall, step) / pair->product) * pair->step;
    step *= std::min(1.0F, kLongestStep / step.cwiseAbs().maxCoeff());
    float slope = flat_dot(gradient, step);
    if (!(slope > 1e-20F)) return;
    evaluate(point + step, next);
    // By the trapezoid rule, a step gains unless the slope at its end is as steep downward.
    for (float end = flat_dot(next, step); end < -0.9F * slope && --evaluations > -5; end = flat_dot(next, step)) {
      const float shorter = std::max(0.1F, slope / (slope - end));
      step *= shorter;
      slope *= shorter;
      evaluate(point + step, next);
    }
    point += step;
    MatrixXf fall = gradient - next;
    gradient.swap(next);
    const float product = flat_dot(step, fall);
    if (!(product > 1e-4F * slope)) continue;
    reach = product / flat_dot(fall, fall);
    pairs.push_front({std::move(step), std::move(fall), product});
    if (pairs.size() > kMemory) pairs.pop_back();
  }
}

}  // namespace drmax
