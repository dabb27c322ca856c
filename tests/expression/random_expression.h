#pragma once

#include <cstdlib>
#include <random>

#include "solver/base/box.h"
#include "tests/expression/builder.h"

namespace drmax::test {

// How many a test draws. Set DRMAX_RANDOM_FORMULAS for a longer run.
inline int random_formulas() {
  const char* count = std::getenv("DRMAX_RANDOM_FORMULAS");
  return count != nullptr ? std::atoi(count) : 1000;
}

// Draws small expressions of every operation, with simple constants, so that many have a class and many just miss one.
class RandomExpressions {
 public:
  RandomExpressions(unsigned seed, int variables) : random_(seed), variables_(variables) {}

  int below(int count) { return static_cast<int>(random_() % count); }

  template <class T>
  T one_of(std::initializer_list<T> choices) {
    return choices.begin()[below(static_cast<int>(choices.size()))];
  }

  Box box() {
    Box box;
    for (int i = 0; i < variables_; ++i) {
      box.lower.push_back(one_of({0.0, 0.0, 0.0, 0.0, 1.0, -1.0, 0.25}));
      box.upper.push_back(box.lower.back() + one_of({1.0, 1.0, 1.0, 1.0, 0.5, 2.0, 3.0, kInfinity}));
    }
    return box;
  }

  E expression(int depth) {
    if (depth == 0)
      return below(4) == 0 && !drawn_.empty() ? drawn_[below(static_cast<int>(drawn_.size()))] : x(below(variables_));
    drawn_.push_back(combination(depth - 1));
    return drawn_.back();
  }

 private:
  double number() { return one_of({1.0, 1.0, 1.0, -1.0, -1.0, 2.0, 0.5, -0.5, 0.3, 3.0, 0.0}); }

  E combination(int depth) {
    const E u = expression(depth);
    const auto other = [&] { return expression(below(depth + 1)); };
    const double a = number();
    const double b = number();
    // clang-format off
    switch (below(22)) {
      case 0: case 1: case 2: return a + b * u;
      case 3: case 4: return u + other();
      case 5: return u - a * other();
      case 6: case 7: return u * other();
      case 8: return (1 - u) * (1 - other());
      case 9: return u / (a + other());
      case 10: return (b + u) / (a + u);
      case 11: case 12: return power(u, one_of({2.0, 2.0, 0.5, -1.0, -2.0, 3.0, 0.3, 1.5, -0.5}));
      case 13: return power(one_of<E>({0.5, 2, other()}), u);
      case 14: case 15: return {one_of({Op::kLog, Op::kExp, Op::kSqrt, Op::kAbs, Op::kNegate}), {a + b * u}};
      case 16: return {static_cast<Op>(static_cast<int>(Op::kLog10) + below(15)), {u}};
      case 17: return {one_of({Op::kMin, Op::kMax}), {u, one_of<E>({a, other()})}};
      case 18: return u * ln(one_of<E>({u, b * u, a + u}));
      case 19: return choose(condition(u, a), one_of<E>({u, a, other()}), one_of<E>({a, b * (u - a) + a, other()}));
      case 20: return {one_of({Op::kSum, Op::kSum, Op::kMin}), {u, other(), a * other()}};
      default: return below(4) == 0 ? E(Op::kAtan2, {u, 3 + square(other())}) : -u;
    }
    // clang-format on
  }

  E condition(E u, double limit) {
    const E plain = one_of({u < limit, limit < u, u <= limit, limit <= u});
    return one_of<E>(
        {plain, plain, plain, {Op::kNot, {plain}}, {Op::kAnd, {plain, x(0) < 0.75}}, {Op::kOr, {plain, x(0) < 0.25}}});
  }

  std::mt19937 random_;
  int variables_;
  std::vector<E> drawn_;
};

}  // namespace drmax::test
