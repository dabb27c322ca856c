#include "solver/bounds/first_bound.h"

#include "solver/lp/knapsack.h"
#include "solver/terms/lines.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr double kSameSlope = 1e-6;  // of itself, or of the median
constexpr int kMostCostlyLines = 32;

// constant + slopes . x
struct Plane {
  Sum constant;
  Vector slopes;
};

Plane through(const Tangent& tangent) {
  Plane plane{Sum(tangent.value), tangent.slopes};
  for (int i = 0; i < plane.slopes.size(); ++i) plane.constant -= plane.slopes[i] * tangent.at[i];
  return plane;
}

double median_variation(Point slopes, const Box& box) {
  Vector variations{0};
  for (int i = 0; i < box.size(); ++i) {
    if (!box.fixed(i) && std::isfinite(slopes[i])) variations.push_back(std::abs(slopes[i]) * box.width(i));
  }
  const auto median = variations.begin() + std::ssize(variations) / 2;
  std::ranges::nth_element(variations, median);
  return *median;
}

// From its lowest corner, a DR-submodular function gains no more than the sum of its sections, and each lies below its
// tangent there. A slope at a corner may belong to a piece outside the box, or be infinite. So it is taken only if it
// is the same next to the corner, and otherwise the section gets a line of its own.
Plane from_lowest_corner(const Model& model, const Box& box) {
  const Function& f = *model.function;
  Vector slopes(box.size());
  const double value = f.evaluate(box.lower, slopes);
  const Tangent near(f, box, box.lower);
  const double typical = median_variation(near.slopes, box);

  Plane plane{Sum(value), Vector(box.size())};
  std::vector<Line> lines;
  Sum unexplained(near.value);
  unexplained -= value;
  for (int i = 0; i < box.size(); ++i) {
    if (box.fixed(i)) continue;
    const double doubt = std::abs(slopes[i] - near.slopes[i]) * box.width(i);
    if (std::isfinite(doubt) && doubt <= kSameSlope * std::max(typical, std::abs(slopes[i]) * box.width(i))) {
      plane.slopes[i] = std::max(slopes[i], near.slopes[i]);
      plane.constant -= plane.slopes[i] * box.lower[i];
      unexplained -= plane.slopes[i] * (near.at[i] - box.lower[i]);
    } else {
      lines.push_back({i, box.middle(i)});
    }
  }
  if (!std::isfinite(value) || (!model.compiled && lines.size() > kMostCostlyLines)) return {Sum(kNaN)};
  plane.constant += std::max(0.0, unexplained.above());  // a steep sliver between the two points
  draw_lines(f, box.lower, box, model.integer, lines);
  for (const Line& line : lines) {
    plane.slopes[line.variable] = line.slope;
    for (const double summand : {line.value, -value, -line.slope * line.at}) plane.constant += summand;
  }
  return plane;
}

}  // namespace

double first_bound(const Model& model) {
  const Box box = model.nonlinear_box();
  Plane plane = model.submodular ? from_lowest_corner(model, box) : Plane{Sum(kNaN)};
  if (model.concave && plane.constant.above() == kInfinity) plane = through(Tangent(*model.function, box, model.start));
  if (plane.constant.above() == kInfinity) return kInfinity;
  for (int i = 0; i < model.size(); ++i) {
    if (model.linear[i]) plane.slopes[i] = model.parts.linear[i];
  }
  const Columns columns{model.box, std::move(plane.slopes), model.linear};
  plane.constant += knapsack_bound(columns, list_of(model.rows)).value;
  return plane.constant.above();
}

}  // namespace drmax
