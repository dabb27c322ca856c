#pragma once

#include <cstdint>
#include <string_view>

#include "solver/base/limits.h"
#include "solver/base/numbers.h"

namespace drmax {

class Presolved;

// FNV-1a, 64 bits.
class Hash {
 public:
  void add(std::string_view bytes);
  void add(double number);
  [[nodiscard]] std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = 0xcbf29ce484222325;
};

// What tells one search from another. It is taken from the problem as the user gave it, never from what presolve makes
// of it, so that it stays the same from release to release. docs/long-searches.md defines it.
struct Fingerprint {
  std::uint64_t model = 0;    // the sense, the variables and the rows
  std::uint64_t formula = 0;  // the constants of the formulas; 0 if there is none
  std::uint64_t options = 0;  // those that the bounds depend on
  Vector values;  // of the objective, and the nonlinear rows, at fixed points; they are compared up to rounding
};

// Of the sense, the variables and the rows, with which of them are nonlinear.
[[nodiscard]] std::uint64_t hash_of_model(const Problem& problem);

// The same of the presolved problem, and whether it is to be searched as a general one.
[[nodiscard]] std::uint64_t hash_of(const Presolved& presolved);

[[nodiscard]] Fingerprint fingerprint_of(const Problem& problem, const Options& options, Limits& limits);

// Says in what the saved search differs from this one, or is empty.
[[nodiscard]] std::string difference(const Fingerprint& saved, const Fingerprint& now);

}  // namespace drmax
