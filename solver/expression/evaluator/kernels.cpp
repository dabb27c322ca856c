// Highway compiles this file once for each instruction set. Only its headers are used: loading its library would
// cost more time than a small solve.
#include "solver/expression/evaluator/kernels.h"

#include <cstddef>
#include <numeric>

#ifndef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS \
  (HWY_SSSE3 | HWY_SSE4 | HWY_AVX3 | HWY_AVX3_DL | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)
#endif
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solver/expression/evaluator/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace drmax::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, kLanes / 2> kTag;
constexpr int kWidth = hn::MaxLanes(kTag);

HWY_INLINE auto load(const double* from) { return hn::LoadU(kTag, from); }
HWY_INLINE auto all(double value) { return hn::Set(kTag, value); }
HWY_INLINE void store(hn::Vec<decltype(kTag)> vector, double* to) { hn::StoreU(vector, kTag, to); }

void sum(const Lanes* lanes, const int* slots, int count, const double* weights, double constant, Lanes& result) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    auto value = all(0);
    auto slope = all(0);
    for (int k = 0; k < count; ++k) {
      value = value + all(weights[k]) * load(&lanes[slots[k]].value[lane]);
      slope = slope + all(weights[k]) * load(&lanes[slots[k]].slope[lane]);
    }
    store(value + all(constant), &result.value[lane]);
    store(slope, &result.slope[lane]);
  }
}

void product(const Lanes* lanes, const int* slots, int count, Lanes& result) {
  for (int lane = 0; lane < kLanes; lane += kWidth) {
    auto value = all(1);
    auto slope = all(0);
    for (int k = 0; k < count; ++k) {
      const auto factor = load(&lanes[slots[k]].value[lane]);
      slope = slope * factor + value * load(&lanes[slots[k]].slope[lane]);
      value = value * factor;
    }
    store(value, &result.value[lane]);
    store(slope, &result.slope[lane]);
  }
}

void combine_rows(const double* rows, const double* y, int count, int width, double* result) {
  for (int column = 0; column < width; column += 2 * kWidth) {
    auto left = all(0);
    auto right = all(0);
    const double* entry = rows + column;
    for (int k = 0; k < count; ++k, entry += width) {
      left = left + all(y[k]) * load(entry);
      right = right + all(y[k]) * load(entry + kWidth);
    }
    store(left, result + column);
    store(right, result + column + kWidth);
  }
}

// Folds the upper half of `table` onto the lower at q, and returns the sum of chance * (upper - lower).
double fold_once(const double* table, std::size_t half, double q, const double* chances, double* folded) {
  std::array<double, kLanes> sums{};
  if (half < kLanes) {
    for (std::size_t j = 0; j < half; ++j) {
      const double rise = table[half + j] - table[j];
      sums[0] += chances[j] * rise;
      folded[j] = table[j] + q * rise;
    }
    return sums[0];
  }
  for (std::size_t j = 0; j < half; j += kLanes) {
    HWY_UNROLL(8)
    for (int lane = 0; lane < kLanes; lane += kWidth) {
      const auto lower = load(table + j + lane);
      const auto rise = load(table + half + j + lane) - lower;
      store(load(&sums[lane]) + load(chances + j + lane) * rise, &sums[lane]);
      store(lower + all(q) * rise, folded + j + lane);
    }
  }
  return std::accumulate(sums.begin(), sums.end(), 0.0);
}

// From the chances of the sets of k members, those of the sets of k + 1.
void extend_chances(const double* chances, std::size_t size, double q, double* extended) {
  std::size_t j = 0;
  for (; j + kWidth <= size; j += kWidth) {
    store(load(chances + j) * all(1 - q), extended + j);
    store(load(chances + j) * all(q), extended + size + j);
  }
  for (; j < size; ++j) {
    extended[j] = chances[j] * (1 - q);
    extended[size + j] = chances[j] * q;
  }
}

double fold(const double* table, int n, const double* q, double* gradient, double* scratch) {
  const auto size = [](int k) { return std::size_t{1} << k; };
  double* folded = scratch + size(n);
  scratch[1] = 1;  // the chances of the sets of the first k members start at scratch + 2^k
  for (int k = 0; k + 1 < n; ++k) extend_chances(scratch + size(k), size(k), q[k], scratch + size(k + 1));
  for (int k = n - 1; k >= 0; --k, table = folded)
    gradient[k] = fold_once(table, size(k), q[k], scratch + size(k), folded);
  return table[0];
}

[[maybe_unused]] constexpr Kernels kKernels{sum, product, combine_rows, fold};

}  // namespace
}  // namespace drmax::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace drmax {

const Kernels& portable_kernels() { return HWY_STATIC_DISPATCH(kKernels); }

const Kernels& best_kernels() {
#if HWY_TARGETS & HWY_AVX2
  static const bool wide =
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
  if (wide) return N_AVX2::kKernels;
#endif
  return portable_kernels();
}

}  // namespace drmax
#endif
