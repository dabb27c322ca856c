#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <string>

#include "solver/drmax.h"

namespace drmax {

// Unwinds the work in hand when the solve must end. It never leaves the library: solve() turns it into a result.
struct Halt {
  Status status;
  std::string reason;
};

// Does this end of a search put its bounds in doubt?
[[nodiscard]] inline bool withdraws_bounds(Status status) {
  return status == Status::kOutsideClass || status == Status::kObjectiveFailed || status == Status::kFailed;
}

// The clock, the interrupt, the memory and the count of evaluations of one solve. Shared by all its threads.
class Limits {
 public:
  Limits();  // no limit at all
  Limits(const Options& options, const Hooks& hooks);

  // Throws Halt if time or memory has run out, or on an interrupt. Cheap: call it at least every 50 ms of work.
  void check() const;

  // Counts evaluations that are about to be made, or throws Halt if they would pass `evallim`. Also calls check().
  void spend(std::int64_t evaluations);

  // Counts evaluations that no limit may prevent.
  void count(std::int64_t evaluations) { evaluations_ += evaluations; }

  // Keeps so many evaluations back, for the last check.
  void reserve(std::int64_t evaluations) {
    evaluation_limit_ = std::max(0.0, evaluation_limit_ - static_cast<double>(evaluations));
  }

  // For callbacks of libraries, which must not throw: would check() throw?
  [[nodiscard]] bool reached() const noexcept;

  void interrupt() { interrupted_ = true; }

  [[nodiscard]] double seconds() const;
  [[nodiscard]] double seconds_left() const { return time_limit_ - seconds(); }
  [[nodiscard]] std::int64_t evaluations() const { return evaluations_; }
  [[nodiscard]] double evaluations_left() const { return evaluation_limit_ - static_cast<double>(evaluations_); }

 private:
  std::chrono::steady_clock::time_point start_;
  double time_limit_;
  double evaluation_limit_;
  double megabyte_limit_;
  const std::atomic<bool>* signal_;
  std::atomic<bool> interrupted_ = false;
  std::atomic<std::int64_t> evaluations_ = 0;
  mutable std::atomic<double> next_memory_check_ = 0;
};

}  // namespace drmax
