#pragma once

#include <deque>
#include <mutex>
#include <string>
#include <unordered_map>

#include "solver/base/function.h"
#include "solver/base/limits.h"

namespace drmax {

// The user's objective, in the user's terms. It is called by one thread at a time, each call is counted, and a point
// that is still in the cache is not evaluated again. In every call a linear variable has its value nearest to 0
// within its bounds, and the difference is added afterwards. One that gives values alone has no slopes, and no value
// where an integer variable is fractional.
class BlackBox final : public Function {
 public:
  BlackBox(const Problem& problem, Limits& limits);
  // For a function of a row, or one of so many summands. It is never called at the same time as `objective`, and has a
  // share of such a cache.
  BlackBox(const Problem& problem, const BlackBox& objective, std::size_t peers);

  double evaluate(Point x, std::span<double> gradient) const override;

  // The objective at x itself, whatever the limits say. For the point that is returned.
  [[nodiscard]] double final_value(Point x) const;

  [[nodiscard]] const Problem& problem() const { return problem_; }

 private:
  struct Answer {
    double value;
    Vector gradient;
  };

  struct Linear {
    int variable;
    double slope;
    double held_at;
  };

  [[nodiscard]] bool may_ask(Point x) const;
  const Answer& answer(Point x) const;

  const Problem& problem_;
  Limits& limits_;
  std::vector<Linear> linear_;
  std::size_t capacity_;
  std::shared_ptr<std::mutex> mutex_ = std::make_shared<std::mutex>();
  mutable std::unordered_map<std::string, Answer> cache_;  // by the bytes of the point
  mutable std::deque<const std::string*> oldest_first_;
};

}  // namespace drmax
