// Algorithm 1 of Medal and Ahanor. Its master problem keeps each overestimator f(y) + gradient . max(x - y, 0) as it
// is, with a binary variable for each maximum, and adds the one at its solution until the gap closes.
#include <deque>

#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/cuts/overestimator.h"
#include "solver/lp/milp.h"

namespace drmax {
namespace {

constexpr double kAtBound = 1e-6;  // of the width

class Master {
 public:
  Master(const Model& model, const Box& box)
      : term_(model.parts.terms.front()),
        box_(box.select(term_.support)),
        gain_(gain_from_lowering(*term_.function, box_)),
        columns_{box, model.parts.linear, model.linear},
        value_(columns_.add(-kInfinity, kInfinity, 1, true)),
        rows_(list_of(model.rows)) {}

  // False if the overestimator at x does not exist, or does not cut off `value`.
  bool add_cut(Point x, double value) {
    const Tangent y(*term_.function, box_, select(x, term_.support));
    if (!y.exists() || !(y.value + gain_ < value)) return false;
    Affine cut(y.value);
    cut.add(gain_);
    for (int i = 0; i < box_.size(); ++i) {
      if (y.slopes[i] > 0) add_rise(cut, i, y.at[i], y.slopes[i]);
    }
    add_row(*cut.above(value_));
    add_row(*with_gain(concave_envelope(y, box_, term_.support)).above(value_));  // implied, and tightens Cbc's LPs
    return true;
  }

  [[nodiscard]] MilpSolution solve(double gap, const Limits& limits) const {
    return solve_milp(columns_, rows_, binaries_, gap, limits);
  }

  [[nodiscard]] int value_column() const { return value_; }

 private:
  [[nodiscard]] Affine with_gain(Affine cut) const {
    cut.add(gain_);
    return cut;
  }

  // Adds slope * max(x_i - y, 0). Next to a bound that is as good as its chord, which needs no binary.
  void add_rise(Affine& cut, int i, double y, double slope) {
    const int x = term_.support[i];
    const double lower = box_.lower[i];
    const double upper = box_.upper[i];
    if (std::min(y - lower, upper - y) <= kAtBound * box_.width(i)) {
      return cut.add(x, slope * (upper - y) / box_.width(i), lower);
    }
    const int rise = columns_.add(0, upper - y, 0, false);
    const int rises = columns_.add(0, 1, 0, false);
    binaries_.push_back(rises);
    add_row({.entries = {{x, -1}, {rises, y - lower}, {rise, 1}}, .upper = -lower});
    add_row({.entries = {{rises, y - upper}, {rise, 1}}, .upper = 0});
    cut.add(rise, slope, 0);
  }

  void add_row(Row row) { rows_.push_back(&own_rows_.emplace_back(std::move(row))); }

  const Term& term_;
  Box box_;
  double gain_;
  Columns columns_;
  int value_;
  RowList rows_;
  std::deque<Row> own_rows_;
  std::vector<int> binaries_;
};

class ExactBounder final : public Bounder {
 public:
  explicit ExactBounder(const Setting& setting) : model_(setting.model), limits_(setting.limits) {}

  Advice bound(Visit& visit) override {
    const Box& box = visit.node.box;
    Master master(model_, box);
    if (!master.add_cut(generic_middle(box), kInfinity)) return {};
    while (!visit.closed()) {
      const double gap = visit.incumbent.tolerance() / 10;
      const MilpSolution solution = master.solve(gap, limits_);
      Sum bound(solution.bound);
      bound += model_.parts.constant;
      if (!solution.v.empty()) visit.incumbent.offer(Point(solution.v).first(model_.size()));
      visit.lower_bound_to(bound.above());
      limits_.check();
      if (solution.v.empty() || !master.add_cut(solution.v, solution.v[master.value_column()] - gap / 10)) break;
    }
    return {visit.node.bound};
  }

 private:
  const Model& model_;
  const Limits& limits_;
};

}  // namespace

std::unique_ptr<Bounder> exact_bounder(const Setting& setting) {
  if (setting.model.parts.terms.empty()) return envelope_bounder(setting);  // the master is a linear program
  return std::make_unique<ExactBounder>(setting);
}

}  // namespace drmax
