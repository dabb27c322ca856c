#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "solver/expression/graph.h"

namespace drmax {

[[nodiscard]] inline std::uint64_t mix(std::uint64_t hash, std::uint64_t word) {
  return (std::rotl(hash, 29) ^ word ^ (word >> 32)) * 0x9e3779b97f4a7c15;
}
[[nodiscard]] inline std::uint64_t bits(double value) { return std::bit_cast<std::uint64_t>(value); }

// A hash set of nodes that are stored elsewhere. It is asked once for each node of a formula, and so never allocates
// for one entry, as std::unordered_set would.
class IdTable {
 public:
  explicit IdTable(std::size_t expected)
      : slots_(std::bit_ceil(2 * expected + 64)), shift_(32 - std::countr_zero(slots_.size())) {}

  // The node of this hash that `matches`. If there is none, `fresh` is entered and returned.
  template <class Matches>
  NodeId find_or_enter(std::uint64_t hash, NodeId fresh, Matches matches) {
    const auto key = static_cast<std::uint32_t>(hash >> 32);
    std::size_t at = key >> shift_;
    for (; slots_[at].id >= 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at].key == key && matches(slots_[at].id)) return slots_[at].id;
    }
    slots_[at] = {key, fresh};
    if (2 * ++count_ > slots_.size()) grow();
    return fresh;
  }

 private:
  struct Slot {
    std::uint32_t key = 0;
    NodeId id = -1;
  };

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    --shift_;
    for (const Slot& slot : old) {
      if (slot.id < 0) continue;
      std::size_t at = slot.key >> shift_;
      while (slots_[at].id >= 0) at = (at + 1) & (slots_.size() - 1);
      slots_[at] = slot;
    }
  }

  std::vector<Slot> slots_;
  int shift_;
  std::size_t count_ = 0;
};

}  // namespace drmax
