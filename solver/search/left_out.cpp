#include "solver/search/left_out.h"

#include "solver/local/local_search.h"

namespace drmax {

const CurvedRow* broken_row(const Model& model, Point x) {
  const auto broken = std::ranges::find_if(
      model.left_out, [&](const CurvedRow& row) { return row.final_violation(x) > row.tolerance; });
  return broken == model.left_out.end() ? nullptr : &*broken;
}

void meet_all_rows(const Setting& setting, Tree& tree) {
  const Solution relaxed = std::exchange(tree.best, {});
  tree.retire(relaxed.value);
  Model whole = setting.model;
  whole.curved.insert(whole.curved.end(), whole.left_out.begin(), whole.left_out.end());
  std::ranges::stable_sort(whole.curved, {}, &CurvedRow::number);
  Incumbent incumbent(whole, setting.options, tree.best);
  LocalSearch(whole, Plan(), setting.limits).climb(relaxed.x, incumbent);
}

}  // namespace drmax
