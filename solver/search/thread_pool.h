#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace drmax {

// Threads that start tasks in the order in which they were given.
class ThreadPool {
 public:
  // Makes do with fewer threads if the system refuses some. Throws std::bad_alloc if it refuses all.
  explicit ThreadPool(int threads);

  // `task` must not throw. Destruction waits for every task.
  void run(std::function<void()> task);

 private:
  void serve(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any wanted_;
  std::deque<std::function<void()>> tasks_;
  std::vector<std::jthread> threads_;  // last, so that they end first
};

// The machine's cores, as far as this process may use them.
[[nodiscard]] int usable_cores();

}  // namespace drmax
