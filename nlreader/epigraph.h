// Models that reach their objective through a variable: maximise t with t <= F(x), or with t = F(x).
//
// Suppose that t is continuous, is nonlinear nowhere, and that each of its rows holds it back in the direction in which
// the objective pushes it. Then at an optimum t is the least of the values at which those rows are tight, and that
// expression can stand for it. The bounds of t are left out: a relaxation, so the bound on the optimum stays true,
// and the point is checked against them afterwards.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "nlreader/contents.h"
#include "solver/base/numbers.h"
#include "solver/expression/affine_part.h"

namespace drmax::nl {

// A row or an objective, taken apart.
struct Form {
  AffinePart affine;
  bool curved = false;  // it is more than its affine part
};

struct Epigraph {
  struct Ceiling {
    int row = 0;
    double coefficient = 0;  // of t in the row
    NodeId tight_at = 0;     // the value of t at which the row is tight, as an expression in the other variables
  };

  int column = 0;
  Variable variable;  // t, as the file has it
  double slope = 0;   // of the objective in t
  double push = 1;    // 1 if the objective gains as t rises, and otherwise -1
  std::vector<Ceiling> ceilings;
  bool rigid = false;        // its one row has two sides, so t cannot stay below the ceiling at will
  bool open_domain = false;  // a variable that is nonlinear in its rows lacks a bound
  std::vector<int> fragile;  // the variables that decide whether its rows have values
  // Set if the objective is this constant plus slope * t, and nothing else.
  std::optional<double> sole_offset;

  // The bounds of t that it is pushed towards and away from.
  [[nodiscard]] double cap() const { return push > 0 ? variable.upper : variable.lower; }
  [[nodiscard]] double floor() const { return push > 0 ? variable.lower : variable.upper; }
};

// Finds such variables for as many curved rows as it can. No two of them share a row. Each is taken out of the linear
// parts of `goal` and of its rows, and `goal` gets its expression instead. The caller must fix it at 0, and drop its
// rows.
[[nodiscard]] std::vector<Epigraph> eliminate_epigraphs(Contents& contents, Contents::Goal& goal, const Form& objective,
                                                        std::span<const Form> rows, const Options& options);

// Turns a result without these variables into one with them. `tight_at` holds the values of all ceilings at its point.
// Where the point breaks a bound that was left out, the result loses the point, and with it any claim to be optimal.
void restore_epigraphs(std::span<const Epigraph> epigraphs, Point tight_at, const Options& options, Result& result);

}  // namespace drmax::nl
