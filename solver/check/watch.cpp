#include "solver/check/watch.h"

#include <mutex>

#include "solver/base/backoff.h"

namespace drmax {
namespace {

constexpr int kCorners = 2;
constexpr int kLatest = 6;
constexpr int kLongestWait = 255;  // between confirmations, where kinks keep raising false alarms

class Watched final : public Function {
 public:
  Watched(SharedFunction f, Inspector inspector, Scrutiny scrutiny)
      : f_(std::move(f)), inspector_(std::move(inspector)), scrutiny_(scrutiny) {
    known_ = {inspector_.sample(inspector_.box().lower), inspector_.sample(inspector_.box().upper)};
    known_.resize(kCorners + kLatest, known_.front());
  }

  double evaluate(Point x, std::span<double> gradient) const override {
    const Vector y = clear_of_slivers(x);
    double value = f_->evaluate(y, gradient);
    if (!std::isfinite(value)) return value;
    if (!passes(y, value, gradient)) {
      for (const int i : inspector_.variables()) gradient[i] = kNaN;
    }
    for (const int i : inspector_.variables()) {
      if (y[i] != x[i] && std::isfinite(gradient[i])) value += gradient[i] * (x[i] - y[i]);
    }
    return value;
  }

  [[nodiscard]] double least_step(int i) const override { return f_->least_step(i); }

 private:
  [[nodiscard]] Vector clear_of_slivers(Point x) const {
    const Box& box = inspector_.box();
    Vector y(x.begin(), x.end());
    for (const int i : inspector_.variables()) {
      if (x[i] < box.lower[i] || x[i] > box.upper[i]) continue;  // beyond the inspected part of an unbounded box
      if (x[i] > box.lower[i]) y[i] = std::max(y[i], box.lower[i] + sliver(box, i, box.lower[i]));
      if (x[i] < box.upper[i]) y[i] = std::min(y[i], box.upper[i] - sliver(box, i, box.upper[i]));
    }
    return y;
  }

  // False if the gradient belongs to no piece of the function: its tangent cuts off a known point, though nothing is
  // wrong in general position.
  bool passes(Point x, double value, Point gradient) const {
    const std::scoped_lock lock(mutex_);
    Sample& fresh = known_[kCorners + turn_++ % kLatest];
    fresh.x.assign(x.begin(), x.end());
    fresh.gradient.assign(gradient.begin(), gradient.end());
    fresh.value = value;
    bool trusted = true;
    for (const Sample& other : known_) {
      if (&other == &fresh) continue;
      if (!inspector_.contradict(other, fresh)) {
        refuse_on(scrutiny_.examine(inspector_, other, fresh));
        continue;
      }
      trusted = trusted && !inspector_.cuts_off(fresh, other);
      if (!alarms_.due()) continue;
      refuse_on(inspector_.confirm(other, fresh));
      alarms_.record(false);
    }
    return trusted;
  }

  void refuse_on(const std::optional<Witness>& witness) const {
    if (!witness) return;
    inspector_.blame_imprecision(*witness);
    throw Halt{Status::kOutsideClass, inspector_.describe(*witness)};
  }

  SharedFunction f_;
  Inspector inspector_;
  mutable Scrutiny scrutiny_;
  mutable std::mutex mutex_;
  mutable std::vector<Sample> known_;
  mutable std::size_t turn_ = 0;
  mutable Backoff alarms_{kLongestWait};
};

}  // namespace

SharedFunction watched(SharedFunction f, Inspector inspector, Scrutiny scrutiny) {
  return std::make_shared<Watched>(std::move(f), std::move(inspector), scrutiny);
}

}  // namespace drmax
