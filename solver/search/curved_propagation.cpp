#include "solver/search/curved_propagation.h"

#include "solver/expression/proof/ranges.h"
#include "solver/expression/proof/undefined.h"

namespace drmax {

CurvedPropagation::CurvedPropagation(const Model& model) : model_(model) {
  for (const CurvedRow& row : model.curved) {
    if (row.terms.empty()) linear_.push_back(row.relaxed);
    const Formula* formula = row.body->plain_formula();
    if (formula != nullptr && !Ranges(formula->graph, row.box_of_body(model.box)).is_defined(formula->root))
      doubtful_.push_back(&row);
  }
}

bool CurvedPropagation::tighten(Box& box) const {
  if (!linear_.empty() && !propagate(box, linear_, model_.integer)) return false;
  for (const CurvedRow* row : doubtful_) {
    if (surely_undefined(*row->body->plain_formula(), row->box_of_body(box))) return false;
  }
  // Where all its variables are fixed, a row has only one value. One that has none may have overflowed, and may yet
  // hold.
  const auto is_fixed = [&](int i) { return box.fixed(i); };
  return std::ranges::none_of(model_.curved, [&](const CurvedRow& row) {
    if (!std::ranges::all_of(row.support(), is_fixed) ||
        !std::ranges::all_of(row.linear.entries, is_fixed, &Entry::column))
      return false;
    const double violation = row.violation(box.lower);
    return violation > row.tolerance && (violation < kInfinity || row.body->plain_formula() == nullptr);
  });
}

}  // namespace drmax
