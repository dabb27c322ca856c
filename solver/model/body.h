#pragma once

#include "solver/expression/excerpt.h"
#include "solver/model/black_box.h"

namespace drmax {

// The nonlinear part of a row, or a summand of that or of the objective, as the objective of a problem in its own
// variables.
class Body {
 public:
  // All are for the problem of `objective`. So many `peers` share one cache's worth of memory.
  [[nodiscard]] static std::shared_ptr<const Body> of(const RowFunction& part, const BlackBox& objective);
  [[nodiscard]] static std::shared_ptr<const Body> of(Excerpt part, const BlackBox& objective, std::size_t peers = 1);

  Body(std::vector<int> support, Problem problem, const BlackBox& objective, std::size_t peers = 1);
  Body(const Body&) = delete;

  [[nodiscard]] const std::vector<int>& support() const { return support_; }
  [[nodiscard]] const BlackBox& black_box() const { return black_box_; }
  // Null unless it has a formula with no opaque part. Then its calls are cheap, and are not counted.
  [[nodiscard]] const Formula* plain_formula() const { return is_plain_ ? problem_.formula.get() : nullptr; }

  // An empty gradient is not filled.
  double evaluate(Point x, std::span<double> gradient) const;
  // Whatever the limits say.
  [[nodiscard]] double final_value(Point x) const { return is_plain_ ? evaluate(x, {}) : black_box_.final_value(x); }

 private:
  std::vector<int> support_;
  bool is_plain_;
  Problem problem_;
  BlackBox black_box_;
};

}  // namespace drmax
