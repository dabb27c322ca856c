#pragma once

#include <optional>
#include <string>

#include "solver/base/limits.h"
#include "solver/check/noise.h"
#include "solver/expression/structure.h"
#include "solver/model/model.h"

namespace drmax {

struct Sample {
  Vector x;
  Vector gradient;
  double value = kNaN;
};

// Formulas are often guarded within a sliver of a bound, as in sqrt(max(x, 1e-12)). Slopes are checked this far from
// the bound t of variable i, and no slope is used from closer to it.
[[nodiscard]] inline double sliver(const Box& box, int i, double t) {
  return std::max(2e-10 * std::min(box.width(i), 1 + std::abs(t)), 2e-14 * std::abs(t));
}

// Two points at which a function breaks an inequality of its class.
struct Witness {
  Sample from;
  Sample to;
  int moved = -1;           // the one variable in which the points differ, if there is just one
  int rises = -1;           // the variable whose slope rises; none if the values contradict the slopes
  bool is_precise = false;  // further points have shown that it is no noise
};

// The inequalities of a class, as tests on pairs of points, with an allowance for rounding.
// A DR-submodular function's slopes fall from x to y >= x, and it is concave along y - x. A concave one is so always.
class Inspector {
 public:
  // Only the variables that are not fixed in `box`, which is finite, are looked at.
  Inspector(const Function& f, Box box, Frame frame, bool concave, double rounding = 0);

  [[nodiscard]] Sample sample(Vector x) const;

  // 1 or -1 if the slope in variable i rises or falls from a to b beyond rounding, and otherwise 0.
  [[nodiscard]] int slope_change(const Sample& a, const Sample& b, int i, double noise) const;
  [[nodiscard]] double noise(const Sample& a, const Sample& b) const;

  // Does the difference of the values lie outside what the slopes at the two ends allow a concave function?
  [[nodiscard]] bool breaks_concavity(const Sample& a, const Sample& b) const;

  // By how much it does, beyond the rounding of that comparison alone.
  [[nodiscard]] double excess_over_slopes(const Sample& a, const Sample& b) const;
  // Does the tangent at `touching` pass below the value at `other`, though the class says that it cannot?
  [[nodiscard]] bool cuts_off(const Sample& touching, const Sample& other) const;
  // Applies whatever the class says of the two points.
  [[nodiscard]] bool contradict(const Sample& a, const Sample& b) const;

  // Tries a contradiction again in general position, where gradients can be trusted, and narrows it to one variable.
  [[nodiscard]] std::optional<Witness> confirm(const Sample& a, const Sample& b) const;
  [[nodiscard]] Witness in_general_position(const Sample& a, const Sample& b) const;
  [[nodiscard]] Witness narrow(Witness witness) const;
  [[nodiscard]] bool is_below(Point x, Point y) const;

  // Throws Halt, naming that cause, if the function's imprecision can explain the contradiction.
  void blame_imprecision(const Witness& witness) const;

  // In the user's terms, with the remedy.
  [[nodiscard]] std::string describe(const Witness& witness) const;
  [[nodiscard]] std::string describe(const Refutation& refutation) const;
  [[nodiscard]] std::string describe_wrong_slope(const Witness& witness) const;
  [[nodiscard]] std::string describe_point(Point x) const;

  [[nodiscard]] const Box& box() const { return box_; }
  [[nodiscard]] const std::vector<int>& variables() const { return variables_; }
  [[nodiscard]] const std::string& subject() const { return frame_.subject; }
  [[nodiscard]] bool concave() const { return concave_; }
  [[nodiscard]] const Noise& measured() const { return measured_; }

 private:
  [[nodiscard]] double variation(const Sample& sample) const;
  [[nodiscard]] std::string verdict(std::string_view evidence) const;
  [[nodiscard]] int rising_slope(const Sample& low, const Sample& high) const;
  [[nodiscard]] double users_slope(const Sample& sample, int i) const;

  const Function& f_;
  Box box_;
  Frame frame_;
  bool concave_;
  double rounding_;  // of the values, beyond what their size suggests
  std::vector<int> variables_;
  Noise measured_;
};

}  // namespace drmax
