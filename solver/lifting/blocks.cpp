#include "solver/lifting/blocks.h"

#include <map>

#include "solver/base/indices.h"
#include "solver/expression/algebra/partition.h"

namespace drmax {

std::vector<Block> blocks_of(const Lifting& lifting) {
  Partition joined(lifting.size());
  std::vector<bool> ties(lifting.size());
  std::vector<bool> is_curved(lifting.size());
  for (int j = lifting.variables; j < lifting.size(); ++j) {
    const Quantity& quantity = lifting.quantities[j];
    std::vector<int> roots;
    int curved = 0;
    for (const Operand& operand : quantity.operands) {
      if (operand.column < 0) continue;
      roots.push_back(joined.representative(operand.column));
      ties[j] = ties[j] || ties[operand.column];
      curved += is_curved[operand.column] ? 1 : 0;
    }
    const bool joins = std::ranges::adjacent_find(roots, std::not_equal_to()) != roots.end();
    is_curved[j] = curved > 0 || quantity.is_nonlinear();
    ties[j] = ties[j] || roots.empty() || (!quantity.is_nonlinear() && curved > 1 && joins);
    for (const int root : ties[j] ? std::span<const int>() : roots) joined.join(j, root);
  }
  std::map<int, Block> found;
  for (int j = 0; j < lifting.size(); ++j) found[joined.representative(j)].columns.push_back(j);
  std::vector<Block> blocks;
  for (auto& [root, block] : found) {
    if (std::ranges::count_if(block.columns, [&](int j) { return lifting.quantities[j].is_nonlinear(); }) > 1)
      blocks.push_back(std::move(block));
  }
  return blocks;
}

Lifting part_of(const Lifting& lifting, const Block& block, std::span<const Interval> ranges) {
  const auto has = [&](const Entry& entry) { return std::ranges::binary_search(block.columns, entry.column); };
  const auto renumber = [&](int& j) {
    if (j >= 0) j = place_in(block.columns, j);
  };
  Lifting part;
  for (const int j : block.columns) {
    part.variables += j < lifting.variables ? 1 : 0;
    part.columns_by_key[lifting.quantities[j].key] = part.size();
    part.ranges.push_back(ranges[j]);
    for (Operand& operand : part.quantities.emplace_back(lifting.quantities[j]).operands) renumber(operand.column);
  }
  for (std::size_t k = 0; k < lifting.tolerances.size(); ++k) {
    if (lifting.rows[k].entries.size() < 2 || !std::ranges::all_of(lifting.rows[k].entries, has)) continue;
    for (Entry& entry : part.rows.emplace_back(lifting.rows[k]).entries) renumber(entry.column);
    part.tolerances.push_back(lifting.tolerances[k]);
  }
  part.has_jumps = lifting.has_jumps;
  return part;
}

}  // namespace drmax
