#pragma once

#include <deque>

#include "solver/lp/dual_bound.h"
#include "solver/model/model.h"

namespace drmax {

// A term under a reflection of its own is an ordinary term in the negatives of some variables. The linear program has a
// column for each such negative, right after the variables, and so no cutter needs to know of reflections.
class Mirrors {
 public:
  explicit Mirrors(const Model& model);

  // Of the variables and their mirrors.
  [[nodiscard]] int size() const { return static_cast<int>(integer_.size()); }
  [[nodiscard]] const std::vector<bool>& integer() const { return integer_; }
  [[nodiscard]] int variable(int column) const {
    return column < model_.size() ? column : mirrored_[column - model_.size()];
  }

  // The term in those columns. It lives as long as this.
  [[nodiscard]] const Term& seen(const Term& term);

  [[nodiscard]] Vector extended(Point x) const;
  [[nodiscard]] Box extended(Box box) const;
  // With the objective's linear part as their cost.
  [[nodiscard]] Columns columns() const;
  // The rows that tie each mirror to its variable.
  void add_ties(std::vector<Row>& rows) const;

 private:
  const Model& model_;
  std::vector<int> mirrored_;
  std::vector<int> column_of_;
  std::vector<bool> integer_;
  std::deque<Term> terms_;
};

}  // namespace drmax
