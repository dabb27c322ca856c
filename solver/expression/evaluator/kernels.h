// The inner loops that use vector instructions. Each instruction set gives the same bits: no kernel fuses a multiply
// with an add, and every reduction keeps kLanes partial sums, whatever the width of a register.
#pragma once

#include <array>
#include <cstdint>

namespace drmax {

inline constexpr int kLanes = 8;

// A node's value at kLanes points, and its slope at each along that point's own variable.
struct Lanes {
  std::array<double, kLanes> value;
  std::array<double, kLanes> slope;
};

// The operands of one step. An operand whose `moved` is 0 has its `base` value and no slope in every lane.
struct LaneOperands {
  const int* slots;
  int count;
  const Lanes* lanes;
  const std::uint8_t* moved;
  const double* base;
};

struct Kernels {
  void (*sum)(const LaneOperands& operands, const double* weights, double constant, Lanes& result);
  void (*product)(const LaneOperands& operands, Lanes& result);

  // result = the sum of y[k] * row k. Rows are `width` long, which is a multiple of kLanes.
  void (*combine_rows)(const double* rows, const double* y, int count, int width, double* result);

  // The multilinear extension of a table of 2^n values at q, and its gradient. `scratch` holds 2^(n + 1) numbers.
  double (*fold)(const double* table, int n, const double* q, double* gradient, double* scratch);
};

[[nodiscard]] const Kernels& portable_kernels();
[[nodiscard]] const Kernels& best_kernels();  // for this processor

}  // namespace drmax
