// Polynomials that are affine in each of their coordinates q_0, q_1, ..., and ways to write them with few terms.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/base/limits.h"
#include "solver/base/numbers.h"

namespace drmax {

// A sum of weighted products. No product has a coordinate twice, and each lists its coordinates in ascending order.
struct Multilinear {
  struct Factor {
    int coordinate = 0;
    double at_zero = 0;
    double at_one = 0;
  };
  struct Product {
    double weight = 0;
    int first = 0;
    int count = 0;
  };

  int coordinates = 0;
  std::vector<Product> products;
  std::vector<Factor> factors;

  [[nodiscard]] std::span<const Factor> factors_of(const Product& product) const {
    return std::span(factors).subspan(product.first, product.count);
  }
};

// Within `error` of a Multilinear on the unit cube: the sum of the monomials, minus the sum of the tables.
struct ShortForm {
  struct Monomial {
    std::vector<int> coordinates;
    double coefficient = 0;  // negative if there are several coordinates
  };
  struct Table {
    std::vector<int> coordinates;
    Vector values;  // exactly supermodular, and 0 on sets of at most one member
  };

  std::vector<Monomial> monomials;
  std::vector<Table> tables;
  double error = 0;
};

// Through the values at all 2^n corners. Empty if they are not submodular, but for rounding.
[[nodiscard]] std::optional<ShortForm> shorten_by_table(const Multilinear& polynomial, const Limits& limits);
[[nodiscard]] double cost_by_table(const Multilinear& polynomial);

// By multiplying out each product, for any n. Empty if a product of coordinates is left with a positive coefficient.
[[nodiscard]] std::optional<ShortForm> shorten_by_expansion(const Multilinear& polynomial, const Limits& limits);
[[nodiscard]] double cost_by_expansion(const Multilinear& polynomial);

}  // namespace drmax
