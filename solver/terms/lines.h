// Lines that lie above the sections of a function. A section t -> f(t, base without i) of a DR-submodular or concave
// function is concave, so these are its tangents, or what can stand in for them.
#pragma once

#include <vector>

#include "solver/base/box.h"
#include "solver/base/function.h"

namespace drmax {

// t -> value + slope * (t - at). The caller sets the first two fields, and `at` may then move a little.
struct Line {
  int variable = 0;
  double at = 0;
  double value = kNaN;
  double slope = kNaN;
  double slack = 0;  // by how much `value` was raised to make up for an inexact slope

  [[nodiscard]] bool exists() const { return std::isfinite(value) && std::isfinite(slope); }
  [[nodiscard]] double operator()(double t) const { return value + slope * (t - at); }
};

// Fills in each line, if it can. For a continuous variable it is the tangent in general position next to `at`, or a
// raised chord where f has values but no slope. For a variable marked in `integer`, which may be empty, it is the
// secant between the neighbouring whole numbers, and lies above the section at whole numbers only.
void draw_lines(const Function& f, Point base, const Box& box, const std::vector<bool>& integer, std::span<Line> lines);

// One line for each variable that is not fixed, at x.
[[nodiscard]] std::vector<Line> lines_at(const Function& f, Point base, const Box& box,
                                         const std::vector<bool>& integer, Point x);

}  // namespace drmax
