// The summands of an objective or a row, each of which gets its own bound.
#pragma once

#include <memory>
#include <variant>
#include <vector>

#include "solver/base/function.h"

namespace drmax {

// A function of one variable: `curve`, or offset + slope * x if that is null.
struct Factor {
  double offset = 0;
  double slope = 0;
  std::shared_ptr<const Function> curve;
};

// -weight * product of factors[k](x[support[k]]), with weight > 0. On the box, the factors are finite, non-negative
// and convex, and all rise or all fall.
struct ProductForm {
  double weight = 0;
  std::vector<Factor> factors;
};

// The sum of value * x[support[first]] * x[support[second]], with first <= second and each pair listed once.
struct QuadraticForm {
  struct Monomial {
    int first = 0;
    int second = 0;
    double value = 0;
  };
  std::vector<Monomial> monomials;
};

// log det M, the trace of inv(M), or the log det of the chosen items' covariances; see designs/design.h.
enum class Criterion { kLogDet, kTraceInverse, kEntropy };
struct Design;
using DesignForm = std::shared_ptr<const Design>;

struct Term {
  std::vector<int> support;                  // its variables, ascending
  std::shared_ptr<const Function> function;  // of those variables alone, in that order
  bool concave = false;                      // on the box
  bool submodular = false;                   // DR-submodular on the box
  std::variant<std::monostate, ProductForm, QuadraticForm, DesignForm> form;
  bool concave_quadratic = false;
  // If not empty: all the above is about flips[k] * x[support[k]], each flip being 1 or -1. Only a row or a lifting has
  // such terms.
  Vector flips = {};
};

// constant + linear . x + the sum of the terms
struct Decomposition {
  double constant = 0;
  Vector linear;
  std::vector<Term> terms;
  // If not empty: the concave quadratic terms, plus the sum of moduli[i] * x[i]^2, are concave together.
  Vector moduli;
};

}  // namespace drmax
