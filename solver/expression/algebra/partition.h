#pragma once

#include <numeric>
#include <vector>

namespace drmax {

// The numbers below `size`, in classes that can be joined.
class Partition {
 public:
  explicit Partition(int size) : parents_(size) { std::iota(parents_.begin(), parents_.end(), 0); }

  int representative(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  void join(int a, int b) {
    const int first = representative(a);
    parents_[representative(b)] = first;
  }

 private:
  std::vector<int> parents_;
};

}  // namespace drmax
