// A term that is a criterion of a matrix.
#pragma once

#include "solver/base/box.h"
#include "solver/base/matrix.h"
#include "solver/terms/term.h"

namespace drmax {

// `weight` times the criterion, or times minus the trace. Its items are the term's variables, and then some that are
// held at positive amounts. For the entropy, all amounts are 0 or 1.
struct Design {
  Criterion criterion = Criterion::kLogDet;
  double weight = 1;  // positive
  Matrix columns;     // for each item, its experiment or its covariances
  Vector held;
  double ridge = 0;

  // The items with a positive amount, when the variables are at x.
  struct Choice {
    std::vector<int> items;
    Vector amounts;
  };
  [[nodiscard]] Choice choice_at(Point x) const;

  // For experiments: the columns sqrt(amount) v, and the ridge plus the sum of amount * vv'.
  [[nodiscard]] Matrix root(const Choice& choice) const;
  [[nodiscard]] Matrix information(const Choice& choice) const;
};

// Null unless the term is one.
[[nodiscard]] inline const Design* design_of(const Term& term) {
  const auto* form = std::get_if<DesignForm>(&term.form);
  return form != nullptr ? form->get() : nullptr;
}

}  // namespace drmax
