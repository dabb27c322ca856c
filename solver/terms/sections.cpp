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

class SectionCutter final : public Cutter {
 public:
  explicit SectionCutter(const Site& site)
      : term_(site.term), value_(site.value), integer_(select(site.integer, term_.support)) {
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

  const Term& term_;
  int value_;
  std::vector<bool> integer_;
  Box box_;
  std::array<Corner, 2> corners_;
};

}  // namespace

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

std::unique_ptr<Cutter> section_cutter(const Site& site) {
  return has_straight_sections(site) ? straight_section_cutter(site) : std::make_unique<SectionCutter>(site);
}

}  // namespace drmax
