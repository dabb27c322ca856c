#pragma once

#include "solver/lifting/lifting.h"

namespace drmax {

// Some variables, and the quantities that depend on them alone: a channel with its weeks, a product with its price.
// Rows, and sums of the values of several blocks, are all that ties it to the other columns.
struct Block {
  std::vector<int> columns;  // ascending
};

// Those with more than one nonlinear quantity, which may be tighter together than alone.
[[nodiscard]] std::vector<Block> blocks_of(const Lifting& lifting);

// The block by itself, with the rows that lie within it, and with no objective. Column k is block.columns[k].
[[nodiscard]] Lifting part_of(const Lifting& lifting, const Block& block, std::span<const Interval> ranges);

}  // namespace drmax
