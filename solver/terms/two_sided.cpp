// Go from a point y to x in two legs: first raise the variables that must rise, then lower the others. For a
// DR-submodular f, raising x_i gains at most what it gains from y, and lowering it at most what it gains with the
// others at the highest corner. In the other order, the rises are priced at the lowest corner and the falls at y.
// Either way each variable has one slope above y_i and a smaller one below: a convex function, below its chord.
#include <random>
#include <set>

#include "solver/base/backoff.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr int kSmallTerm = 4;
constexpr int kCorners = 12;
constexpr int kLongestWait = 15;

class TwoSidedCutter final : public TermCutter {
 public:
  using TermCutter::TermCutter;

  void enter(const Box& box, Columns& /*columns*/) override {
    box_ = box.select(term_.support);
    binary_ = true;
    at_upper_.clear();
    for (int i = 0; i < box_.size(); ++i) binary_ = binary_ && (box_.fixed(i) || (integer_[i] && box_.width(i) == 1));
  }

  void separate(Separation& request) override {
    if (!all_finite(box_.lower) || !all_finite(box_.upper)) return;
    const Vector x = select(request.x, term_.support);
    const auto rationed = [&](Backoff& ration, auto separate) {
      if (request.v[value_] < kInfinity && !ration.due()) return;
      const double before = request.ceiling[value_];
      (this->*separate)(x, request);
      ration.record(request.ceiling[value_] < before - request.tolerance);
    };
    if (binary_) return rationed(at_point_, &TwoSidedCutter::separate_at_vertex);
    if (box_.size() > kSmallTerm) rationed(at_corners_, &TwoSidedCutter::separate_at_corners);
    rationed(at_point_, &TwoSidedCutter::separate_inside);
  }

 private:
  void separate_inside(Point x, Separation& request) {
    const Tangent y(*term_.function, box_, x);
    if (y.exists())
      offer(y, lines_at(*term_.function, box_.upper, box_, {}, x), lines_at(*term_.function, box_.lower, box_, {}, x),
            request);
  }

  // From a corner of the box, a variable falls only from its upper bound and rises only from its lower. So all corners
  // share their lines, and each costs one gradient. They are x rounded at several levels, with some noise.
  void separate_at_corners(Point x, Separation& request) {
    if (at_upper_.empty()) {
      at_upper_ = lines_at(*term_.function, box_.upper, box_, {}, box_.upper);
      at_lower_ = lines_at(*term_.function, box_.lower, box_, {}, box_.lower);
    }
    std::set<Vector> corners;
    for (int k = 0; k < kCorners; ++k) {
      Vector corner = box_.lower;
      for (int i = 0; i < corner.size(); ++i) {
        const double level = 0.7 * (k + 0.5) / kCorners + 0.3 * static_cast<double>(random_() % 1000) / 1000;
        if (x[i] > box_.lower[i] + level * box_.width(i)) corner[i] = box_.upper[i];
      }
      if (!corners.insert(corner).second) continue;
      if (const Tangent y(*term_.function, box_, corner); y.exists()) offer(y, at_upper_, at_lower_, request);
    }
  }

  // A section is concave, so its slope at y_i is at least that further up, and at most that further down.
  void offer(const Tangent& y, std::span<const Line> high, std::span<const Line> low, Separation& request) const {
    Affine rises_first(y.value);
    Affine falls_first(y.value);
    for (std::size_t k = 0; k < high.size(); ++k) {
      const int i = high[k].variable;
      add_chord(rises_first, i, y.at[i], high[k].slope, y.slopes[i]);
      add_chord(falls_first, i, y.at[i], y.slopes[i], low[k].slope);
      // A chord near a bound touches its section too far inside.
      rises_first.add(high[k].at >= y.at[i] ? high[k].slack : kNaN);
      falls_first.add(low[k].at <= y.at[i] ? low[k].slack : kNaN);
    }
    offer_better(rises_first, falls_first, request);
  }

  // For binary variables the slopes are differences, and these are the inequalities of Nemhauser and Wolsey.
  void separate_at_vertex(Point x, Separation& request) {
    Vector y(x.begin(), x.end());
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

  void add_chord(Affine& cut, int i, double y, double slope_below, double slope_above) const {
    if (slope_below > slope_above) {  // by rounding: the function is concave, and so below either of its pieces
      cut.add((slope_below - slope_above) * box_.width(i));
    }
    const double at_lower = slope_below * (box_.lower[i] - y);
    const double at_upper = slope_above * (box_.upper[i] - y);
    cut.add(at_lower);
    cut.add(term_.support[i], (at_upper - at_lower) / box_.width(i), box_.lower[i]);
    cut.involve(at_upper);
  }

  void offer_better(const Affine& a, const Affine& b, Separation& request) const {
    (a(request.v) <= b(request.v) ? a : b).offer(value_, request);
  }

  bool binary_ = false;
  std::vector<Line> at_upper_;  // of the sections at that corner
  std::vector<Line> at_lower_;
  std::minstd_rand random_;
  // Each kind of cut rests while the others do as well.
  Backoff at_point_{kLongestWait};
  Backoff at_corners_{kLongestWait};
};

}  // namespace

std::unique_ptr<Cutter> two_sided_cutter(const Site& site) { return std::make_unique<TwoSidedCutter>(site); }

}  // namespace drmax
