#include "solver/bounds/contraction.h"

#include <array>

#include "solver/bounds/peaks.h"
#include "solver/local/estimated_slopes.h"
#include "solver/local/projected.h"
#include "solver/lp/dual_bound.h"

namespace drmax {
namespace {

constexpr int kMostStepsOfAscent = 15;

class Lagrangian final : public Function {
 public:
  Lagrangian(const Function& f, Point price) : f_(f), price_(price) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    const double value = f_.evaluate(x, gradient);
    for (int i = 0; i < x.size(); ++i) gradient[i] -= price_[i];
    return value - dot(price_, x);
  }

 private:
  const Function& f_;
  Point price_;
};

}  // namespace

Contraction::Contraction(const Model& model, const Box& node, Core core) : model_(model), core_(std::move(core)) {
  Columns columns{node, model.parts.linear, model.linear};
  for (int i = 0; i < model.size(); ++i) columns.cost[i] = model.linear[i] ? columns.cost[i] : 0;  // the rest is in f
  DualBound priced = price_rows(std::move(columns), list_of(model.rows), core_.duals);
  constant_ = priced.value;
  price_.resize(model.size());
  for (int i = 0; i < model.size(); ++i) {
    if (model.linear[i]) {
      core_.box.lower[i] = core_.box.upper[i] = 0;
    } else {
      price_[i] = -priced.reduced[i];
    }
  }
  // The repair of the duals depends on which linear variables are bounded, and a core holds for one price only.
  if (priced.duals != core_.duals) {
    core_.duals = std::move(priced.duals);
    core_.loss = 0;
    for (int i = 0; i < model.size(); ++i) {
      if (!model.linear[i]) std::tie(core_.box.lower[i], core_.box.upper[i]) = std::pair(node.lower[i], node.upper[i]);
    }
  }
}

double Contraction::sweep(bool from_lower, double precision) {
  Box& box = core_.box;
  const Vector corner = from_lower ? box.lower : box.upper;
  const double value = model_.function->value(corner);
  const double share = precision / model_.size();
  const std::vector<Peak> peaks = find_peaks(*model_.function, corner, price_, box, model_.integer, share);
  probed_variables_ += static_cast<int>(peaks.size());

  Sum bound(constant_);
  bound += core_.loss;
  bound += value;
  for (int i = 0; i < model_.size(); ++i) bound -= price_[i] * corner[i];
  for (const Peak& peak : peaks) {
    const int i = peak.variable;
    Sum gain(peak.height);
    gain -= value;
    gain += price_[i] * corner[i];
    bound += gain.above();
    // Leaving the corner gains less anywhere else than it does here. If that is next to nothing, stay at the corner.
    const bool stay = gain.above() <= share / 100;
    const double end = stay ? corner[i] : (from_lower ? peak.right : peak.left);
    double& far = from_lower ? box.upper[i] : box.lower[i];
    if (end == far || (!stay && peak.slack > share)) continue;
    far = end;
    core_.loss += stay ? std::max(0.0, gain.above()) : 2 * peak.slack;
  }
  return bound.above();
}

double Contraction::floor_at(Point x) const {
  const double floor = constant_ + core_.loss + model_.function->value(x) - dot(price_, x);
  return std::isnan(floor) ? -kInfinity : floor;
}

Vector Contraction::ascend(Point start) const {
  Vector x = projected_ascent(Lagrangian(*with_estimated_slopes(model_), price_), core_.box, {}, start, 1e-5,
                              kMostStepsOfAscent)
                 .x;
  return x.empty() ? Vector(start.begin(), start.end()) : x;
}

double Contraction::interaction(int i, double t) const {
  const auto gain_at = [&](const Vector& corner) {
    std::array<Probe, 2> ends{{{i, core_.box.lower[i]}, {i, t}}};
    model_.function->probe(corner, ends);
    return ends[1].value - ends[0].value;
  };
  return gain_at(core_.box.lower) - gain_at(core_.box.upper);
}

}  // namespace drmax
