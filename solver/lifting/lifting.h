// A model of any formulas, written with linear rows over more columns: the variables, and then quantities, each of
// which is one operation on earlier columns. docs/general.md describes it.
#pragma once

#include <optional>
#include <unordered_map>

#include "solver/base/box.h"
#include "solver/expression/proof/sign.h"
#include "solver/lifting/curve.h"
#include "solver/lifting/restriction.h"
#include "solver/terms/term.h"

namespace drmax {

// As round_inward() does it. The range of a whole column always has whole ends.
[[nodiscard]] inline Interval whole_part(Interval x) {
  const auto up = [](double t) { return std::ceil(t - whole_within(t)) + 0.0; };
  return {up(x.lo), -up(-x.hi) + 0.0};
}

// scale * the column + offset; with no column, the constant `offset`.
struct Operand {
  int column = -1;
  double scale = 1;
  double offset = 0;

  [[nodiscard]] double at(Point v) const {
    return column < 0 ? offset : is_plain() ? v[column] : scale * v[column] + offset;
  }
  [[nodiscard]] bool is_plain() const { return scale == 1 && offset == 0; }
  [[nodiscard]] Interval in(std::span<const Interval> ranges) const {
    return column < 0 ? offset : is_plain() ? ranges[column] : ranges[column] * scale + offset;
  }
  bool operator==(const Operand&) const = default;
};

struct Quantity {
  Step step = {Op::kVariable};
  std::vector<Operand> operands = {};  // those of a sum or a curve are plain
  std::optional<Curve> curve = {};     // in place of the step, which is then only its last
  bool whole = false;
  std::uint64_t key = 0;  // a hash of what it is as a function of the user's variables, the same in every release
  std::vector<Sign> trends = {};  // of its slope in the column of each operand

  [[nodiscard]] bool is_nonlinear() const { return curve || !(operands.empty() || step.op == Op::kSum); }
  // NaN where it has none.
  [[nodiscard]] double value(Point v) const;
  [[nodiscard]] Jet image(std::span<const Interval> ranges);
};

// A function that is concave on the box, equals an operand, and so bounds it by tangents.
struct ConcavePart {
  Operand operand;
  Term term;
};

// A term that is bounded by the cutters of its class, and the column of its value. Its support lists columns.
struct ClassTerm {
  int column = 0;
  Term term;
};

// constant + entries . columns
struct Form {
  double constant = 0;
  std::vector<Entry> entries = {};
};

// A quotient of two sums, whose range follows from those of their summands.
struct Ratio {
  int column = 0;
  Form numerator;
  Form denominator;
};

struct Lifting {
  int variables = 0;
  std::vector<Quantity> quantities;  // one for each column
  std::vector<Interval> ranges;      // of each column, at every feasible point
  Form objective;                    // at least the model's function
  std::vector<Row> rows;
  Vector tolerances;  // of the model's rows, which come first; the others hold by the meaning of the columns
  std::vector<ConcavePart> concave_parts;
  std::vector<ClassTerm> terms;
  std::vector<Ratio> ratios;
  std::unordered_map<std::uint64_t, int> columns_by_key;
  bool has_jumps = false;
  bool may_lack_value = false;  // the objective, somewhere in the box

  [[nodiscard]] int size() const { return static_cast<int>(quantities.size()); }
  // The true value of each column at these values of the variables.
  [[nodiscard]] Vector lifted(Point x) const;
  // Does x meet the restrictions, up to that share of their sizes?
  [[nodiscard]] bool admits(std::span<const Restriction> restrictions, Point x, double share = 0) const;
};

}  // namespace drmax
