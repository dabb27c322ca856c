// Go from a point y to x in two legs: first raise the variables that must rise, then lower the others. For a
// DR-submodular f, raising x_i gains at most what it gains from y, and lowering it at most what it gains with the
// others at the highest corner. In the other order, the rises are priced at the lowest corner and the falls at y.
// Either way each variable has one slope above y_i and a smaller one below: a convex function, below its chord.
#include "solver/base/backoff.h"
#include "solver/quadratics/tune.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

class TwoSidedCutter final : public Cutter {
 public:
  explicit TwoSidedCutter(const Site& site)
      : term_(site.term), value_(site.value), integer_(select(site.integer, term_.support)) {}

  void enter(const Box& box, Columns& /*columns*/) override {
    box_ = box.select(term_.support);
    binary_ = true;
    for (int i = 0; i < box_.size(); ++i) binary_ = binary_ && (box_.fixed(i) || (integer_[i] && box_.width(i) == 1));
  }

  void separate(Separation& request) override {
    if (!all_finite(box_.lower) || !all_finite(box_.upper)) return;
    if (request.v[value_] < kInfinity && !ration_.due()) return;
    const double before = request.ceiling[value_];
    const Vector x = select(request.x, term_.support);
    binary_ ? separate_at_vertex(x, request) : separate_inside(x, request);
    ration_.record(request.ceiling[value_] < before - request.tolerance);
  }

 private:
  void separate_inside(Point x, Separation& request) const {
    const Tangent y(*term_.function, box_, x);
    if (!y.exists()) return;
    Affine rises_first(y.value);
    for (const Line& line : lines_at(*term_.function, box_.upper, box_, {}, x)) {
      add_chord(rises_first, line, y.at[line.variable], line.slope, y.slopes[line.variable]);
    }
    Affine falls_first(y.value);
    for (const Line& line : lines_at(*term_.function, box_.lower, box_, {}, x)) {
      add_chord(falls_first, line, y.at[line.variable], y.slopes[line.variable], line.slope);
    }
    offer_better(rises_first, falls_first, request);
  }

  // For binary variables the slopes are differences, and these are the inequalities of Nemhauser and Wolsey.
  void separate_at_vertex(Vector y, Separation& request) const {
    for (int i = 0; i < box_.size(); ++i) y[i] = box_.clamp(i, std::round(y[i]));  // a fixed variable need not be whole
    const double value = term_.function->value(y);
    if (!std::isfinite(value)) return;
    const std::vector<Line> here = lines_at(*term_.function, y, box_, integer_, y);
    const std::vector<Line> high = lines_at(*term_.function, box_.upper, box_, integer_, y);
    const std::vector<Line> low = lines_at(*term_.function, box_.lower, box_, integer_, y);
    Affine rises_first(value);
    Affine falls_first(value);
    for (int k = 0; k < here.size(); ++k) {
      const bool rises = y[here[k].variable] == box_.lower[here[k].variable];
      add_difference(rises_first, rises ? here[k] : high[k], y);
      add_difference(falls_first, rises ? low[k] : here[k], y);
    }
    offer_better(rises_first, falls_first, request);
  }

  // Where an end has no value the line is a tangent, whose slope says nothing of the difference.
  void add_difference(Affine& cut, const Line& line, Point y) const {
    const int i = line.variable;
    cut.add(line.at == box_.middle(i) ? 2 * line.slack : kNaN);
    cut.add(term_.support[i], line.slope, y[i]);
  }

  // `line` gave one of the slopes. It must touch its section at y itself, which a chord near a bound does not.
  void add_chord(Affine& cut, const Line& line, double y, double slope_below, double slope_above) const {
    const int i = line.variable;
    if (slope_below > slope_above) {  // by rounding: the function is concave, and so below either of its pieces
      cut.add((slope_below - slope_above) * box_.width(i));
    }
    const double at_lower = slope_below * (box_.lower[i] - y);
    const double at_upper = slope_above * (box_.upper[i] - y);
    cut.add(line.at == y ? at_lower + line.slack : kNaN);
    cut.add(term_.support[i], (at_upper - at_lower) / box_.width(i), box_.lower[i]);
    cut.involve(at_upper);
  }

  void offer_better(const Affine& a, const Affine& b, Separation& request) const {
    (a(request.v) <= b(request.v) ? a : b).offer(value_, request);
  }

  const Term& term_;
  int value_;
  std::vector<bool> integer_;
  Box box_;
  bool binary_ = false;
  Backoff ration_{int(TUNE(WAIT, 15))};  // while other cuts do as well
};

}  // namespace

std::unique_ptr<Cutter> two_sided_cutter(const Site& site) { return std::make_unique<TwoSidedCutter>(site); }

}  // namespace drmax
