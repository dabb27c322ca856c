// Inequalities on the products of numbers s_0 = 1, s_1, ... in [-1, 1], and of the slacks w >= 0 of rows.
#pragma once

#include <Eigen/Core>
#include <array>
#include <cstdint>
#include <random>
#include <span>
#include <vector>

namespace drmax {

// The s and the w are numbered together. The member k stands for number k, and ~k for its negative.
//
// An odd number m of members at 1 or -1 cannot sum to 0, so their products in pairs sum to at least (1 - m) / 2. These
// are the triangle and the pentagonal inequalities. They are linear in each member, and so hold in the whole
// box. The others say that w (s_0 + member) >= 0, and that w w' >= 0.
struct Inequality {
  enum class Kind : std::uint8_t { kOddSet, kSlackAndBound, kSlacks };
  static constexpr int kMostMembers = 5;

  Kind kind = Kind::kOddSet;
  std::uint8_t size = 0;
  std::array<std::int16_t, kMostMembers> members{};  // of an odd set: by their numbers, and the first is positive
  float multiplier = 0;

  [[nodiscard]] static int number(int member) { return member < 0 ? ~member : member; }

  // It says that the constant plus the sum of sign * product is at least 0. Calls visit(i, j, sign) for each product.
  [[nodiscard]] int constant() const { return kind == Kind::kOddSet ? size / 2 : 0; }
  template <typename Visit>
  void for_each_product(Visit visit) const {
    if (kind == Kind::kSlackAndBound) visit(0, members[1], 1);
    for (int b = 1; b < size; ++b) {
      for (int a = 0; a < b; ++a)
        visit(number(members[a]), number(members[b]), (members[a] < 0) == (members[b] < 0) ? 1 : -1);
    }
  }

  // With each number k replaced by the member renamed[k], or kGone. False if nothing worth having is left.
  static constexpr int kGone = INT16_MAX;
  [[nodiscard]] bool rename(std::span<const int> renamed);
};

// What stands for the products in a relaxation: first those of the s, and then those of the w.
struct Products {
  const Eigen::MatrixXf& values;
  int coordinates;
};

// Adds inequalities that are violated and new, the worst first, and counts its work. Pentagons are sought by local
// search.
void add_violated(const Products& products, bool with_pentagons, std::minstd_rand& random,
                  std::vector<Inequality>& inequalities, double& work);

}  // namespace drmax
