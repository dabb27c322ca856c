// For a DR-submodular f and the lowest or the highest corner c of a box,
//     f(x) <= f(c) + sum over i of [ f(x_i, c without i) - f(c) ],
// since moving the variables from c one at a time gains no more than moving each alone. Each bracket is concave in
// x_i, and has a column of its own below lines.
#include <array>

#include "solver/base/generic.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"

namespace drmax {
namespace {

constexpr int kSum = -1;  // in a recipe, in place of a variable
constexpr double kStraight = 1e-9;

// A variable interacts with the others as far as its slopes at the two corners differ.
void blame_interactions(const Term& term, const Box& box, std::span<const Line> low, std::span<const Line> high,
                        double claimed, Point v, std::span<double> scores) {
  const Vector x = box.clamp(select(v, term.support));
  const double value = term.function->value(x);
  const double error = std::isfinite(value) ? claimed - value : 0;
  if (error <= 0 || low.size() != high.size()) return;
  Vector shares(low.size());
  for (int k = 0; k < shares.size(); ++k) {
    const int i = low[k].variable;
    const double inside = std::min(x[i] - box.lower[i], box.upper[i] - x[i]);
    shares[k] = std::max(0.0, low[k].slope - high[k].slope) * (inside + box.width(i));
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  if (!(total > 0 && std::isfinite(total))) return;
  for (int k = 0; k < shares.size(); ++k) scores[term.support[low[k].variable]] += error * shares[k] / total;
}

class SectionCutter final : public TermCutter {
 public:
  explicit SectionCutter(const Site& site) : TermCutter(site) {
    for (Corner& corner : corners_) {
      corner.first_column = site.columns.size();
      for (int i = 0; i < term_.support.size(); ++i) site.columns.add(-kInfinity, kInfinity, 0, true);
    }
  }

  void enter(const Box& box, Columns& /*columns*/) override {
    box_ = box.select(term_.support);
    corners_[0].x = box_.lower;
    corners_[1].x = box_.upper;
    for (Corner& corner : corners_) {
      corner.value = all_finite(corner.x) ? term_.function->value(corner.x) : kNaN;
      corner.summed = false;
      corner.lines.clear();
    }
  }

  void separate(Separation& request) override {
    const Vector x = select(request.x, term_.support);
    for (int c = 0; c < 2; ++c) {
      Corner& corner = corners_[c];
      if (!std::isfinite(corner.value)) continue;
      corner.lines = lines_at(*term_.function, corner.x, box_, integer_, x);
      double ceiling = corner.value;
      for (const Line& line : corner.lines) ceiling += gain(corner, line)(request.v);
      request.ceiling[value_] = std::min(request.ceiling[value_], ceiling);
      if (ceiling < request.v[value_] - request.tolerance) add_cuts(c, request);
    }
  }

  std::shared_ptr<const Row> remake(const Recipe& recipe) override {
    Corner& corner = corners_[recipe.kind];
    if (recipe.first == kSum) return sum(corner);
    if (box_.fixed(recipe.first) || !std::isfinite(corner.value)) return std::make_shared<Row>();
    Line line{recipe.first, recipe.at};
    draw_lines(*term_.function, corner.x, box_, integer_, {&line, 1});
    return gain(corner, line).above(corner.first_column + line.variable);
  }

  void lift(std::span<double> v) const override {
    for (const Corner& corner : corners_) {
      std::vector<Probe> probes;
      for (int i = 0; i < box_.size(); ++i) probes.push_back({i, v[term_.support[i]]});
      if (std::isfinite(corner.value)) term_.function->probe(corner.x, probes);
      for (const Probe& probe : probes) v[corner.first_column + probe.variable] = probe.value - corner.value;
    }
  }

  void blame(Point v, std::span<double> scores) override {
    blame_interactions(term_, box_, corners_[0].lines, corners_[1].lines, v[value_], v, scores);
  }

 private:
  struct Corner {
    Vector x;
    double value = kNaN;
    int first_column = 0;
    bool summed = false;      // the program has the row that adds up its columns
    std::vector<Line> lines;  // the latest
  };

  [[nodiscard]] Affine gain(const Corner& corner, const Line& line) const {
    Affine cut(line.value);
    cut.add(-corner.value);
    cut.add(term_.support[line.variable], line.slope, line.at);
    return cut;
  }

  std::shared_ptr<const Row> sum(Corner& corner) const {
    corner.summed = true;
    Affine cut(corner.value);
    for (int i = 0; i < box_.size(); ++i) {
      if (!box_.fixed(i)) cut.add(corner.first_column + i, 1, 0);
    }
    return cut.above(value_);
  }

  void add_cuts(int c, Separation& request) {
    Corner& corner = corners_[c];
    const bool fresh = !corner.summed;
    if (fresh) request.cuts.push_back({sum(corner), false, {c, kSum}});
    const double tolerance = request.tolerance / static_cast<double>(corner.lines.size());
    for (const Line& line : corner.lines) {
      const Affine cut = gain(corner, line);
      const int column = corner.first_column + line.variable;
      if (!fresh && cut(request.v) >= request.v[column] - tolerance) continue;
      request.cuts.push_back({cut.above(column), false, {c, line.variable, 0, line.at}});
    }
  }

  std::array<Corner, 2> corners_;
};

// Where the sections are straight, as a multilinear function's are, one line serves each. So the sum of the lines is
// one row, and needs no columns. If they are not straight after all, that row is weak, but true.
class StraightSectionCutter final : public TermCutter {
 public:
  using TermCutter::TermCutter;

  void enter(const Box& box, Columns& /*columns*/) override {
    Box own = box.select(term_.support);
    if (own == box_) return;
    box_ = std::move(own);
    corners_ = {};
  }

  void separate(Separation& request) override {
    for (int c = 0; c < 2; ++c) {
      const double ceiling = corner(c).plane(request.v);
      request.ceiling[value_] = std::min(request.ceiling[value_], ceiling);
      if (ceiling < request.v[value_] - request.tolerance) request.cuts.push_back({corner(c).row, false, {c}});
    }
  }

  std::shared_ptr<const Row> remake(const Recipe& recipe) override { return corner(recipe.kind).row; }

  void blame(Point v, std::span<double> scores) override {
    blame_interactions(term_, box_, corner(0).lines, corner(1).lines, v[value_], v, scores);
  }

 private:
  struct Corner {
    std::vector<Line> lines;
    Affine plane;
    std::shared_ptr<const Row> row;
  };

  const Corner& corner(int c) {
    Corner& corner = corners_[c];
    if (corner.row) return corner;
    const Vector& x = c == 0 ? box_.lower : box_.upper;
    const double value = term_.function->value(x);
    corner.plane = Affine(value);
    if (std::isfinite(value)) corner.lines = lines_at(*term_.function, x, box_, integer_, generic_middle(box_));
    for (const Line& line : corner.lines) {
      corner.plane.add(line.value);
      corner.plane.add(-value);
      corner.plane.add(term_.support[line.variable], line.slope, line.at);
    }
    corner.row = corner.plane.above(value_);
    return corner;
  }

  std::array<Corner, 2> corners_;
};

bool has_straight_sections(const Site& site) {
  const std::vector<int>& support = site.term.support;
  const Box box = site.columns.box.select(support);
  if (!all_finite(box.lower) || !all_finite(box.upper)) return false;
  for (const Vector& corner : {box.lower, box.upper}) {
    for (int i = 0; i < box.size(); ++i) {
      if (box.fixed(i) || (site.integer[support[i]] && box.width(i) == 1)) continue;
      std::array<Probe, 3> p{{{i, box.lower[i]}, {i, box.middle(i)}, {i, box.upper[i]}}};
      site.term.function->probe(corner, p);
      const double size = std::abs(p[0].value) + std::abs(p[2].value);
      if (!(std::abs(p[0].value - 2 * p[1].value + p[2].value) <= kStraight * size && size < kInfinity)) return false;
    }
    if (!std::isfinite(site.term.function->value(corner))) return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<Cutter> straight_section_cutter(const Site& site) {
  return std::make_unique<StraightSectionCutter>(site);
}

std::unique_ptr<Cutter> section_cutter(const Site& site) {
  return has_straight_sections(site) ? straight_section_cutter(site) : std::make_unique<SectionCutter>(site);
}

}  // namespace drmax
