#include "driver/signals.h"

#include <csignal>
#include <ctime>

namespace drmax::driver {
namespace {

constexpr double kSecondsOfGrace = 2;  // `timeout` and terminals send one signal twice

std::atomic<bool> interrupted = false;
std::atomic<double> first_signal_at = 0;

void on_signal(int number) {
  timespec clock{};
  clock_gettime(CLOCK_MONOTONIC, &clock);
  const double now = static_cast<double>(clock.tv_sec) + 1e-9 * static_cast<double>(clock.tv_nsec);
  double first = 0;
  interrupted = true;
  if (first_signal_at.compare_exchange_strong(first, now) || now - first < kSecondsOfGrace) return;
  std::signal(number, SIG_DFL);
  std::raise(number);
}

}  // namespace

const std::atomic<bool>& catch_signals() {
  std::signal(SIGINT, on_signal);
  std::signal(SIGTERM, on_signal);
  if (std::signal(SIGHUP, on_signal) == SIG_IGN) std::signal(SIGHUP, SIG_IGN);  // as nohup asks
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  return interrupted;
}

}  // namespace drmax::driver
