// A function of whole variables as a sum of gains that diminish. docs/families.md describes its use.
#pragma once

#include <memory>
#include <optional>

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// How a gain follows from its level z. All are concave, and none falls.
enum class Bend : std::uint8_t {
  kBestOf,     // z itself, which here is the largest of the start and the sizes of the chosen binaries
  kCap,        // min(z, 1)
  kExp,        // -exp(-z)
  kHyperbola,  // -1 / z
  kPower,      // z ^ exponent
  kLog,
  kCurve,
};

// weight * bend(start + the sum of size * variable), with a positive weight and positive sizes.
struct Gain {
  // exp(-kSure) is lost in the rounding of 1.
  static constexpr double kSure = 50;

  Bend bend = Bend::kCap;
  int first = 0;  // of its entries, which come by falling size
  int last = 0;
  int bundle = 0;
  double weight = 1;
  double start = 0;
  double exponent = 0;
  const Function* curve = nullptr;

  [[nodiscard]] double at(double z) const {
    // clang-format off
    switch (bend) {
      case Bend::kBestOf: return z;
      case Bend::kCap: return weight * std::min(z, 1.0);
      case Bend::kExp: return -weight * std::exp(-z);
      case Bend::kHyperbola: return -weight / z;
      case Bend::kPower: return weight * (exponent == 0.5 ? std::sqrt(z) : std::pow(z, exponent));
      case Bend::kLog: return weight * std::log(z);
      default: return weight * curve->value({&z, 1});
    }
    // clang-format on
  }

  // From the right. `value` is at(z).
  [[nodiscard]] double slope(double z, double value) const;
};

// constant + linear . x + the gains
struct SetFunction {
  struct [[gnu::packed, gnu::aligned(4)]] Use {  // there is one for each entry of the data
    int gain;
    double size;
  };

  double constant = 0;
  Vector linear;
  std::vector<Gain> gains;  // by bundles
  std::vector<int> variables;
  Vector sizes;
  Vector misses;  // exp(-size), for the entries of kExp
  std::vector<std::shared_ptr<const Function>> curves;
  double error = 0;  // the most by which it differs from the formula, at a whole point

  // The gains of a bundle share a column of the linear program. This is the part of each that no variable changes.
  Vector settled;

  std::vector<int> first_use;
  std::vector<Use> uses;

  [[nodiscard]] int size() const { return static_cast<int>(linear.size()); }
  [[nodiscard]] int bundles() const { return static_cast<int>(settled.size()); }
  [[nodiscard]] std::span<const Use> uses_of(int i) const {
    return std::span(uses).subspan(first_use[i], first_use[i + 1] - first_use[i]);
  }

  // The entries may come in any order, and with repeats.
  void add(Gain gain, std::span<Entry> entries);
  // They are by falling size, and each of another variable.
  void add_sorted(Gain gain, std::span<const Entry> entries);
  // Sorts the gains by their bundles, and lists each variable's uses.
  void index();

  // The same in the box, without the entries that no longer matter.
  [[nodiscard]] SetFunction within(const Box& box) const;

  // For a whole x.
  [[nodiscard]] Vector levels(Point x) const;
  [[nodiscard]] std::vector<Sum> bundle_values(Point x) const;

  // Between the whole points, a best-of is an expectation. An empty gradient is not filled.
  double evaluate(Point x, std::span<double> gradient) const;
};

// Maximise such a function under linear rows; or a linear one, if the function is in the model's only nonlinear row.
struct Selection {
  SetFunction function;
  std::optional<double> quota;  // that the function must reach
  double step = 0;              // if positive, the objective's values differ by multiples of it
};

}  // namespace drmax
