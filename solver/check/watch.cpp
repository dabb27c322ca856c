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
  Watched(SharedFunction f, Inspector inspector) : f_(std::move(f)), inspector_(std::move(inspector)) {
    known_ = {inspector_.sample(inspector_.box().lower), inspector_.sample(inspector_.box().upper)};
    known_.resize(kCorners + kLatest, known_.front());
  }

  double evaluate(Point x, std::span<double> gradient) const override {
    const double value = f_->evaluate(x, gradient);
    if (!std::isfinite(value)) return value;
    const std::scoped_lock lock(mutex_);
    Sample& fresh = known_[kCorners + turn_++ % kLatest];
    fresh.x.assign(x.begin(), x.end());
    fresh.gradient.assign(gradient.begin(), gradient.end());
    fresh.value = value;
    for (const Sample& other : known_) {
      if (&other == &fresh || !inspector_.contradict(other, fresh) || !alarms_.due()) continue;
      if (const auto witness = inspector_.confirm(other, fresh))
        throw Halt{Status::kOutsideClass, inspector_.describe(*witness)};
      alarms_.record(false);
    }
    return value;
  }

 private:
  SharedFunction f_;
  Inspector inspector_;
  mutable std::mutex mutex_;
  mutable std::vector<Sample> known_;
  mutable std::size_t turn_ = 0;
  mutable Backoff alarms_{kLongestWait};
};

}  // namespace

SharedFunction watched(SharedFunction f, Inspector inspector) {
  return std::make_shared<Watched>(std::move(f), std::move(inspector));
}

}  // namespace drmax
