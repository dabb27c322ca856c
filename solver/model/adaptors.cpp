#include "solver/model/adaptors.h"

namespace drmax {
namespace {

constexpr std::size_t kProbesBetweenChecks = 256;

class Framed final : public Function {
 public:
  Framed(SharedFunction f, const Frame& frame) : f_(std::move(f)), sign_(frame.sign), direction_(frame.direction) {}

  double evaluate(Point z, std::span<double> gradient) const override {
    Vector x(z.size());
    for (int i = 0; i < x.size(); ++i) x[i] = direction_[i] * z[i];
    const double value = f_->evaluate(x, gradient);
    for (int i = 0; i < x.size(); ++i) gradient[i] *= sign_ * direction_[i];
    return sign_ * value;
  }

 private:
  SharedFunction f_;
  double sign_;
  Vector direction_;
};

class Counted final : public Function {
 public:
  Counted(SharedFunction f, Limits& limits, int price) : f_(std::move(f)), limits_(limits), price_(price) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    limits_.spend(price_);
    return f_->evaluate(x, gradient);
  }

  [[nodiscard]] double value(Point x) const override {
    limits_.spend(price_);
    return f_->value(x);
  }

  void probe(Point base, std::span<Probe> probes) const override {
    for (std::size_t first = 0; first < probes.size(); first += kProbesBetweenChecks) {
      const std::span<Probe> some = probes.subspan(first, std::min(kProbesBetweenChecks, probes.size() - first));
      limits_.spend(price_ * std::ssize(some));
      f_->probe(base, some);
    }
  }

  [[nodiscard]] double least_step(int i) const override { return f_->least_step(i); }

 private:
  SharedFunction f_;
  Limits& limits_;
  int price_;
};

class Restricted final : public Function {
 public:
  Restricted(SharedFunction f, std::vector<int> support, int size)
      : f_(std::move(f)), support_(std::move(support)), size_(size) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    Vector whole_gradient(size_);
    const double value = f_->evaluate(embed(x), whole_gradient);
    for (int k = 0; k < support_.size(); ++k) gradient[k] = whole_gradient[support_[k]];
    return value;
  }

  void probe(Point base, std::span<Probe> probes) const override {
    std::vector<Probe> whole(probes.begin(), probes.end());
    for (Probe& probe : whole) probe.variable = support_[probe.variable];
    f_->probe(embed(base), whole);
    for (int k = 0; k < probes.size(); ++k) {
      probes[k].value = whole[k].value;
      probes[k].slope = whole[k].slope;
    }
  }

  [[nodiscard]] double least_step(int k) const override { return f_->least_step(support_[k]); }

 private:
  [[nodiscard]] Vector embed(Point x) const {
    Vector whole(size_);
    for (int k = 0; k < support_.size(); ++k) whole[support_[k]] = x[k];
    return whole;
  }

  SharedFunction f_;
  std::vector<int> support_;
  int size_;
};

}  // namespace

SharedFunction framed(SharedFunction f, const Frame& frame) { return std::make_shared<Framed>(std::move(f), frame); }

SharedFunction counted(SharedFunction f, Limits& limits) { return std::make_shared<Counted>(std::move(f), limits, 1); }

SharedFunction interruptible(SharedFunction f, Limits& limits) {
  return std::make_shared<Counted>(std::move(f), limits, 0);
}

SharedFunction restricted(SharedFunction f, std::vector<int> support, int size) {
  if (support.size() == size) return f;
  return std::make_shared<Restricted>(std::move(f), std::move(support), size);
}

}  // namespace drmax
