// The bound of sections.cpp, for a term whose sections are straight, as a multilinear function's are. One line then
// serves each section, so the sum of the lines is one row, and needs no columns. If they are not straight after all,
// that row is weak, but true.
#include <array>

#include "solver/base/generic.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"

namespace drmax {
namespace {

constexpr double kStraight = 1e-9;

class StraightSectionCutter final : public Cutter {
 public:
  explicit StraightSectionCutter(const Site& site)
      : term_(site.term), value_(site.value), integer_(select(site.integer, term_.support)) {}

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

  const Term& term_;
  int value_;
  std::vector<bool> integer_;
  Box box_;
  std::array<Corner, 2> corners_;
};

}  // namespace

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

std::unique_ptr<Cutter> straight_section_cutter(const Site& site) {
  return std::make_unique<StraightSectionCutter>(site);
}

}  // namespace drmax
