#include "solver/bounds/mirrors.h"

namespace drmax {

Mirrors::Mirrors(const Model& model) : model_(model), column_of_(model.size(), -1), integer_(model.integer) {
  for (const CurvedRow& row : model.curved) {
    for (const Term& term : row.terms) {
      for (int k = 0; k < term.flips.size(); ++k) {
        const int i = term.support[k];
        if (term.flips[k] > 0 || column_of_[i] >= 0) continue;
        column_of_[i] = size();
        mirrored_.push_back(i);
        integer_.push_back(model.integer[i]);
      }
    }
  }
}

const Term& Mirrors::seen(const Term& term) {
  if (term.flips.empty()) return term;
  Term& copy = terms_.emplace_back(term);
  for (int k = 0; k < term.flips.size(); ++k) {
    if (term.flips[k] < 0) copy.support[k] = column_of_[term.support[k]];
  }
  copy.flips.clear();
  return copy;
}

Vector Mirrors::extended(Point x) const {
  Vector all(x.begin(), x.end());
  for (const int i : mirrored_) all.push_back(-x[i]);
  return all;
}

Box Mirrors::extended(Box box) const {
  for (const int i : mirrored_) {
    box.lower.push_back(-box.upper[i]);
    box.upper.push_back(-box.lower[i]);
  }
  return box;
}

Columns Mirrors::columns() const {
  Columns columns{model_.box, model_.parts.linear, model_.linear};
  for (const int i : mirrored_) columns.add(-model_.box.upper[i], -model_.box.lower[i], 0, model_.linear[i]);
  return columns;
}

void Mirrors::add_ties(std::vector<Row>& rows) const {
  for (const int i : mirrored_) rows.push_back({{{i, 1}, {column_of_[i], 1}}, 0, 0});
}

}  // namespace drmax
