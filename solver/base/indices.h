// Ascending lists of numbers, such as the variables of a term or the nodes below a root.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace drmax {

// 0, 1, ..., count - 1
[[nodiscard]] inline std::vector<int> indices_below(std::size_t count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

// Ascending, with each member once.
[[nodiscard]] inline std::vector<int> sorted_set(std::vector<int> members) {
  std::ranges::sort(members);
  members.erase(std::unique(members.begin(), members.end()), members.end());
  return members;
}

// Where a member stands in an ascending list.
[[nodiscard]] inline int place_in(std::span<const int> sorted, int member) {
  return static_cast<int>(std::ranges::lower_bound(sorted, member) - sorted.begin());
}

}  // namespace drmax
