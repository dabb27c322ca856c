#include "solver/designs/design.h"

namespace drmax {

Design::Choice Design::choice_at(Point x) const {
  Choice choice;
  for (int i = 0; i < columns.cols(); ++i) {
    const double amount = i < x.size() ? x[i] : held[i - x.size()];
    if (!(amount > 0)) continue;
    choice.items.push_back(i);
    choice.amounts.push_back(amount);
  }
  return choice;
}

Matrix Design::root(const Choice& choice) const {
  return weighted_columns(columns(Eigen::indexing::all, choice.items),
                          Column::Map(choice.amounts.data(), std::ssize(choice.amounts)));
}

Matrix Design::information(const Choice& choice) const {
  const Matrix half = root(choice);
  Matrix sum = outer(half, half);
  sum.diagonal().array() += ridge;
  return sum;
}

}  // namespace drmax
