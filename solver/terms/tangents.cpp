// A concave term lies below each of its tangents.
#include "solver/terms/tangents.h"

#include "solver/base/generic.h"
#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"

namespace drmax {

Tangent::Tangent(const Function& f, const Box& box, Point near)
    : at(nudged(f, box, near)), slopes(box.size()), value(f.evaluate(at, slopes)) {
  for (int i = 0; i < box.size(); ++i) {
    if (box.fixed(i)) slopes[i] = 0;
  }
}

namespace {

class TangentCutter final : public TermCutter {
 public:
  using TermCutter::TermCutter;

  void enter(const Box& box, Columns& /*columns*/) override { box_ = box.select(term_.support); }

  void separate(Separation& request) override {
    const Vector x = select(request.x, term_.support);
    const auto free_count =
        std::inner_product(box_.lower.begin(), box_.lower.end(), box_.upper.begin(), 0, std::plus<>(), std::less<>());
    (free_count == 1 ? line(x) : plane(x)).offer(value_, request);
  }

 private:
  [[nodiscard]] Affine plane(Point x) const {
    const Tangent tangent(*term_.function, box_, x);
    Affine cut(tangent.value);
    for (int i = 0; i < box_.size(); ++i) cut.add(term_.support[i], tangent.slopes[i], tangent.at[i]);
    return cut;
  }

  // In one variable there are secants between integers, and chords where slopes fail.
  [[nodiscard]] Affine line(Point x) const {
    const Line line = lines_at(*term_.function, box_.clamp(x), box_, integer_, x).front();
    Affine cut(line.value);
    cut.add(term_.support[line.variable], line.slope, line.at);
    return cut;
  }
};

}  // namespace

std::unique_ptr<Cutter> tangent_cutter(const Site& site) { return std::make_unique<TangentCutter>(site); }

}  // namespace drmax
