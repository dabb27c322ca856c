#pragma once

#include <vector>

#include "solver/base/numbers.h"

namespace drmax {

// The signs seen of the second derivatives, and the reflection that would make them all negative. Reflecting a variable
// flips its mixed derivatives, so a positive one needs exactly one of its two variables reflected, and a negative one
// both or neither: a two-colouring, kept here in a union-find forest.
class Signs {
 public:
  explicit Signs(int size) : parent_(size), flip_(size, 1) { std::iota(parent_.begin(), parent_.end(), 0); }

  void record(int i, int j, double sign) {
    bends_upward_ = bends_upward_ || (i == j && sign > 0);
    const auto [root_i, flip_i] = find(i);
    const auto [root_j, flip_j] = find(j);
    if (root_i == root_j) {
      consistent_ = consistent_ && flip_i * flip_j * sign < 0;
    } else {
      parent_[root_i] = root_j;
      flip_[root_i] = -sign * flip_i * flip_j;
    }
  }

  [[nodiscard]] bool consistent() const { return consistent_; }
  // In a single variable, which rules out concavity too.
  [[nodiscard]] bool bends_upward() const { return bends_upward_; }

  // 1 or -1 for each variable, with the fewer -1 in each connected group.
  [[nodiscard]] Vector directions() {
    Vector balance(parent_.size());
    for (int i = 0; i < parent_.size(); ++i) balance[find(i).first] += find(i).second;
    Vector directions(parent_.size());
    for (int i = 0; i < parent_.size(); ++i) directions[i] = find(i).second * (balance[find(i).first] < 0 ? -1 : 1);
    return directions;
  }

 private:
  // The root of i, and i's direction against it.
  std::pair<int, double> find(int i) {
    int root = i;
    double flip = 1;
    for (; parent_[root] != root; root = parent_[root]) flip *= flip_[root];
    parent_[i] = root;
    flip_[i] = flip;
    return {root, flip};
  }

  std::vector<int> parent_;
  Vector flip_;
  bool consistent_ = true;
  bool bends_upward_ = false;
};

}  // namespace drmax
