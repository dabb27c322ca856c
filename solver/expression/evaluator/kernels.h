// The inner loops that use vector instructions. Each instruction set gives the same bits: no kernel fuses a multiply
// with an add, and every reduction keeps kLanes partial sums, whatever the width of a register.
#pragma once

#include <array>

namespace drmax {

inline constexpr int kLanes = 8;

// A node's value at kLanes points, and its slope at each along that point's own variable.
struct alignas(64) Lanes {
  std::array<double, kLanes> value;
  std::array<double, kLanes> slope;
};

struct Kernels {
  // Of the `count` operands at lanes[slots[k]].
  void (*sum)(const Lanes* lanes, const int* slots, int count, const double* weights, double constant, Lanes& result);
  void (*product)(const Lanes* lanes, const int* slots, int count, Lanes& result);

  // result = the sum of y[k] * row k. Rows are `width` long, which is a multiple of kLanes.
  void (*combine_rows)(const double* rows, const double* y, int count, int width, double* result);

  // The multilinear extension of a table of 2^n values at q, and its gradient. `scratch` holds 2^(n + 1) numbers.
  double (*fold)(const double* table, int n, const double* q, double* gradient, double* scratch);
};

[[nodiscard]] const Kernels& portable_kernels();
[[nodiscard]] const Kernels& best_kernels();  // for this processor

}  // namespace drmax
