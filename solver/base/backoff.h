#pragma once

#include <algorithm>

namespace drmax {

// Rations a costly attempt: each failure in a row doubles the wait for the next. It counts turns, not time, so that
// the same input gives the same tree.
class Backoff {
 public:
  explicit Backoff(int longest_wait) : longest_wait_(longest_wait) {}

  // Takes a turn, and tells whether the wait is over.
  bool due() { return --turns_left_ < 0; }

  void record(bool success) { turns_left_ = wait_ = success ? 0 : std::min(2 * wait_ + 1, longest_wait_); }

 private:
  int longest_wait_;
  int wait_ = 0;
  long turns_left_ = 0;
};

}  // namespace drmax
