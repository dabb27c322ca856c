#include "solver/base/limits.h"

#include <unistd.h>

#include <fstream>

namespace drmax {
namespace {

constexpr double kSecondsBetweenMemoryChecks = 0.02;

double resident_megabytes() {
  double all_pages = 0;
  double resident_pages = 0;
  std::ifstream("/proc/self/statm") >> all_pages >> resident_pages;
  return resident_pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / (1 << 20);
}

}  // namespace

Limits::Limits() : Limits(Options{}, Hooks{}) {}

Limits::Limits(const Options& options, const Hooks& hooks)
    : start_(hooks.start.value_or(std::chrono::steady_clock::now())),
      time_limit_(options.timelim),
      evaluation_limit_(options.evallim),
      megabyte_limit_(options.memlim),
      signal_(hooks.interrupt) {}

double Limits::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Limits::check() const {
  if (interrupted_ || (signal_ != nullptr && *signal_)) throw Halt{Status::kInterrupted};
  if (time_limit_ == kInfinity && megabyte_limit_ == kInfinity) return;
  const double now = seconds();
  if (now >= time_limit_) throw Halt{Status::kTimeLimit};
  if (megabyte_limit_ < kInfinity && now >= next_memory_check_) {
    if (resident_megabytes() >= megabyte_limit_) throw Halt{Status::kMemoryLimit};
    next_memory_check_ = now + kSecondsBetweenMemoryChecks;
  }
}

bool Limits::reached() const noexcept {
  try {
    check();
    return false;
  } catch (...) {
    return true;
  }
}

void Limits::spend(std::int64_t evaluations) {
  check();
  if (static_cast<double>((evaluations_ += evaluations) + 1) > evaluation_limit_) {  // one is kept for the result
    evaluations_ -= evaluations;
    throw Halt{Status::kEvaluationLimit};
  }
}

}  // namespace drmax
