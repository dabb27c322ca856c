// The rows of a node's linear program, and the interface of what makes them.
//
// The program has a column for each variable and mirror, then one for the value of each term, then the cutters' own. It
// maximises the linear part plus the values. Every cut holds at each x in the box when those columns have their true
// values.
#pragma once

#include <memory>
#include <vector>

#include "solver/lp/dual_bound.h"
#include "solver/terms/term.h"

namespace drmax {

// How to make a cut again for a smaller box. Its fields mean what its cutter likes.
struct Recipe {
  int kind = 0;
  int first = 0;
  int second = 0;
  double at = 0;
};

struct Cut {
  std::shared_ptr<const Row> row;  // its last entry is the column that it bounds from above
  bool lasting = true;             // it holds in every smaller box; otherwise it is made again from its recipe
  Recipe recipe;
  int cutter = 0;
  int idle_nodes = 0;  // in a row, at which it was slack
};

// A request for cuts.
struct Separation {
  Point v;           // the solution to cut off; the columns after the variables may be infinite
  Point x;           // where to touch the function: the variables of v, or a point near them
  double tolerance;  // the least violation that is worth a row
  Vector ceiling;    // for each column of a value, the least that a cutter allows at v
  std::vector<Cut> cuts;
};

// An affine function of the columns, built so that rounding can only raise it.
class Affine {
 public:
  Affine() = default;
  explicit Affine(double constant) : constant_(constant) {}

  void add(double constant) { constant_ += constant; }

  // Adds slope * (v[column] - at).
  void add(int column, double slope, double at) {
    if (slope == 0) return;
    entries_.push_back({column, -slope});
    constant_ -= slope * at;
  }

  void involve(double magnitude) { constant_.involve(magnitude); }

  // Infinite if any number in it is not finite.
  [[nodiscard]] double operator()(Point v) const {
    double value = constant_.above();
    for (const auto& [j, minus_slope] : entries_) value -= minus_slope * v[j];
    return std::isnan(value) || constant_.above() == kInfinity ? kInfinity : value;
  }

  // The row v[column] <= this. It is empty and free if any number in it is not finite.
  [[nodiscard]] std::shared_ptr<const Row> above(int column) const {
    auto row = std::make_shared<Row>();
    if (constant_.above() == kInfinity) return row;
    row->entries.reserve(entries_.size() + 1);
    row->entries = entries_;
    row->entries.push_back({column, 1});
    row->upper = constant_.above();
    return row;
  }

  // Offers v[column] <= this as a lasting cut on a term's value.
  void offer(int column, Separation& request) const {
    const double value = (*this)(request.v);
    if (value < request.v[column] - request.tolerance) request.cuts.push_back({above(column)});
    request.ceiling[column] = std::min(request.ceiling[column], value);
  }

 private:
  Sum constant_;
  std::vector<Entry> entries_;
};

// What a cutter is made from.
struct Site {
  const Term& term;
  int value;  // the column of the term's value
  const std::vector<bool>& integer;
  const std::vector<Row>& rows;
  Columns& columns;  // to which it may add its own
};

// Bounds one term from above, in one box at a time.
class Cutter {
 public:
  virtual ~Cutter() = default;

  // Moves to a box of all the variables, and may set the bounds of its columns.
  virtual void enter(const Box& box, Columns& columns) = 0;

  virtual void separate(Separation& request) = 0;

  // Needed by a cutter whose cuts do not all last.
  [[nodiscard]] virtual std::shared_ptr<const Row> remake(const Recipe& /*recipe*/) { return std::make_shared<Row>(); }

  // Gives its own columns of v their true values at the variables of v. The term's column has the term's value.
  virtual void lift(std::span<double> /*v*/) const {}
  // Shares out among the variables that error of v which no cut can cure, but a smaller box would.
  virtual void blame(Point /*v*/, std::span<double> /*scores*/) {}
};

// A cutter that works in its term's own variables, numbered as in the support.
class TermCutter : public Cutter {
 public:
  explicit TermCutter(const Site& site)
      : term_(site.term), value_(site.value), integer_(select(site.integer, term_.support)) {}

 protected:
  const Term& term_;
  int value_;  // the column of the term's value
  std::vector<bool> integer_;
  Box box_;  // for enter() to set
};

}  // namespace drmax
