#include "solver/terms/overestimator.h"

#include <optional>

#include "solver/terms/cutters.h"
#include "solver/terms/lines.h"

namespace drmax {

double gain_from_lowering(const Function& f, const Box& box) {
  const double top = f.value(box.upper);
  Sum gain;
  for (const Line& line : lines_at(f, box.upper, box, {}, box.upper)) {
    gain += line.exists() ? std::max(line(box.lower[line.variable]), line(box.upper[line.variable])) : kNaN;
    gain -= top;
  }
  return std::max(0.0, gain.above());
}

Affine concave_envelope(const Tangent& y, const Box& box, std::span<const int> support) {
  Affine envelope(y.exists() ? y.value : kNaN);
  for (int i = 0; i < box.size(); ++i) {
    if (box.fixed(i)) continue;
    envelope.add(support[i], std::max(0.0, y.slopes[i]) * (box.upper[i] - y.at[i]) / box.width(i), box.lower[i]);
  }
  return envelope;
}

namespace {

class EnvelopeCutter final : public TermCutter {
 public:
  using TermCutter::TermCutter;

  void enter(const Box& box, Columns& /*columns*/) override {
    box_ = box.select(term_.support);
    gain_.reset();
  }

  void separate(Separation& request) override {
    if (!all_finite(box_.lower) || !all_finite(box_.upper)) return;
    if (!gain_) gain_ = gain_from_lowering(*term_.function, box_);
    const Tangent y(*term_.function, box_, select(request.x, term_.support));
    Affine cut = concave_envelope(y, box_, term_.support);
    cut.add(*gain_);
    cut.offer(value_, request);
  }

 private:
  std::optional<double> gain_;
};

}  // namespace

std::unique_ptr<Cutter> envelope_cutter(const Site& site) { return std::make_unique<EnvelopeCutter>(site); }

}  // namespace drmax
