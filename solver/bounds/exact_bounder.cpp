// Algorithm 1 of Medal and Ahanor. Its master problem keeps each overestimator f(y) + gradient . max(x - y, 0) as it
// is, with a binary variable for each maximum, and adds the one at its solution until the gap closes.
#include <deque>
#include <map>

#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/lp/milp.h"
#include "solver/terms/overestimator.h"

namespace drmax {
namespace {

constexpr double kSamePlace = 1e-6;  // of the width

// The paper ties each maximum to x by its own two rows. Here the maxima of one variable are chained in the order of
// their breakpoints. That has the same solutions and much tighter LPs, since one binary then decides many others.
class Master {
 public:
  Master(const Model& model, const Box& box, const std::vector<Tangent>& supports, double gain)
      : variables_(model.parts.terms.front().support),
        box_(box.select(variables_)),
        columns_{box, model.parts.linear, model.linear},
        value_(columns_.add(-kInfinity, kInfinity, 1, true)),
        rows_(list_of(model.rows)),
        rises_(box_.size()) {
    for (const Tangent& y : supports) {
      Affine cut(y.value);
      cut.add(gain);
      for (int i = 0; i < box_.size(); ++i) {
        if (y.slopes[i] > 0) add_maximum(cut, i, y.at[i], y.slopes[i]);
      }
      add_row(*cut.above(value_));
    }
    for (int i = 0; i < box_.size(); ++i) chain(i);
  }

  [[nodiscard]] MilpSolution solve(double cutoff, const Limits& limits) const {
    return solve_milp(columns_, rows_, binaries_, cutoff, limits);
  }

  [[nodiscard]] int value_column() const { return value_; }

 private:
  // Adds slope * max(x_i - y, 0). Breakpoints that nearly coincide share a column, at the price of their distance.
  void add_maximum(Affine& cut, int i, double y, double slope) {
    const double near = kSamePlace * box_.width(i);
    if (y - box_.lower[i] <= near) return cut.add(variables_[i], slope, box_.lower[i]);
    if (box_.upper[i] - y <= near) return cut.add(slope * (box_.upper[i] - y));
    auto known = rises_[i].lower_bound(y - near);
    if (known == rises_[i].end() || known->first > y + near) {
      known = rises_[i].emplace(y, columns_.add(0, box_.upper[i] - y, 0, false)).first;
    }
    cut.add(known->second, slope, std::min(0.0, y - known->first));
  }

  // The part of x_i between two breakpoints is the difference of their maxima. It is full if x_i is past the second,
  // and empty unless x_i is past the first.
  void chain(int i) {
    if (rises_[i].empty()) return;
    double start = box_.lower[i];
    Entry before{variables_[i], start};  // the column of the maximum at `start`, and what to subtract from it
    int past_start = -1;
    for (const auto& [end, rise] : rises_[i]) {
      const int past_end = binaries_.emplace_back(columns_.add(0, 1, 0, false));
      add_row({.entries = {{before.column, 1}, {rise, -1}, {past_end, start - end}}, .lower = before.value});
      Row at_most{.entries = {{before.column, 1}, {rise, -1}},
                  .upper = before.value + (past_start < 0 ? end - start : 0)};
      if (past_start >= 0) at_most.entries.push_back({past_start, start - end});
      add_row(std::move(at_most));
      start = end;
      before = {rise, 0};
      past_start = past_end;
    }
    add_row({.entries = {{before.column, 1}, {past_start, start - box_.upper[i]}}, .upper = 0});
  }

  void add_row(Row row) { rows_.push_back(&own_rows_.emplace_back(std::move(row))); }

  const std::vector<int>& variables_;
  Box box_;
  Columns columns_;
  int value_;
  RowList rows_;
  std::deque<Row> own_rows_;
  std::vector<std::map<double, int>> rises_;  // for each variable and breakpoint y, the column of max(x - y, 0)
  std::vector<int> binaries_;
};

class ExactBounder final : public Bounder {
 public:
  explicit ExactBounder(const Setting& setting) : model_(setting.model), limits_(setting.limits) {}

  BoundResult bound(Visit& visit) override {
    const Term& term = model_.parts.terms.front();
    const Box box = visit.node.box.select(term.support);
    const double gain = gain_from_lowering(*term.function, box);
    std::vector<Tangent> supports{{*term.function, box, generic_middle(box)}};
    while (supports.back().exists() && std::isfinite(gain)) {
      const Master master(model_, visit.node.box, supports, gain);
      const double cutoff = visit.incumbent.cutoff() - visit.incumbent.tolerance() / 100;
      const MilpSolution solution = master.solve(cutoff - model_.parts.constant, limits_);
      if (!solution.v.empty()) visit.incumbent.offer(Point(solution.v).first(model_.size()));
      Sum bound(solution.bound);
      bound += model_.parts.constant;
      visit.lower_bound_to(bound.above());
      limits_.check();
      if (visit.closed() || solution.v.empty()) break;
      supports.emplace_back(*term.function, box, select(solution.v, term.support));
      const double excess = solution.v[master.value_column()] - supports.back().value - gain;
      if (excess <= visit.incumbent.tolerance() / 100) break;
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
