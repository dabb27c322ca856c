#include "solver/bounds/peaks.h"

#include <optional>
#include <utility>

#include "solver/terms/lines.h"

namespace drmax {
namespace {

constexpr int kMostRounds = 40;
constexpr double kNarrow = 0.003;      // of the box
constexpr double kMargin = 0.03;       // of the bracket, kept clear at each end
constexpr double kTightEnough = 0.08;  // the bracket's width, as a share of its distance from the far end

class PeakSearch {
 public:
  PeakSearch(int variable, const Box& box, bool from_lower, bool integer)
      : variable_(variable),
        lower_(box.lower[variable]),
        upper_(box.upper[variable]),
        from_lower_(from_lower),
        integer_(integer) {}

  // Where to draw the next line, or nothing if the search is over. The far end comes first: often the peak is there.
  [[nodiscard]] std::optional<double> next(double precision) {
    if (failed_) return std::nullopt;
    if (lines_ == 0) return from_lower_ ? upper_ : lower_;
    if (lines_ == 1 && (from_lower_ ? falling_ : rising_) && left() < right()) return from_lower_ ? lower_ : upper_;
    if (!rising_ || !falling_ || left() >= right()) return std::nullopt;
    const double width = right() - left();
    if (integer_) return std::min(std::floor(left() + share() * width), right() - 1) + 0.5;
    const double shrinkage = from_lower_ ? upper_ - right() : left() - lower_;
    const double error = peak().height - std::max(rising_->value, falling_->value) - peak().slack;
    if (error <= precision && width <= kTightEnough * shrinkage + kNarrow * (upper_ - lower_)) return std::nullopt;
    const bool slow = width > 0.6 * width_before_last_;
    width_before_last_ = std::exchange(last_width_, width);
    return left() + (slow ? 0.5 : share()) * width;
  }

  void take(const Line& line) {
    ++lines_;
    std::optional<Line>& side = line.slope > 0 ? rising_ : falling_;
    const bool closer = !side || (line.slope > 0 ? line.at > side->at : line.at < side->at);
    failed_ = !line.exists() || !closer;
    if (!failed_) side = line;
  }

  [[nodiscard]] Peak peak() const {
    Peak peak{variable_, std::min(left(), right()), std::max(left(), right())};
    for (const std::optional<Line>& line : {rising_, falling_}) {
      if (!line) continue;
      peak.slack = std::max(peak.slack, line->slack);
      Sum highest(line->value);
      highest += line->slope * ((line->slope > 0 ? peak.right : peak.left) - line->at);
      peak.height = std::min(peak.height, highest.above());
    }
    if (rising_ && falling_) {  // the mixture of the two lines that is flat lies above the section too
      const double spread = rising_->slope - falling_->slope;
      Sum flat(-falling_->slope / spread * rising_->value);
      flat += rising_->slope / spread * falling_->value;
      flat += -falling_->slope / spread * rising_->slope * (falling_->at - rising_->at);
      peak.height = std::min(peak.height, flat.above());
    }
    peak.height += 2 * peak.slack;
    return peak;
  }

 private:
  // A secant lies halfway between two whole numbers, and decides between them. A tangent does not.
  [[nodiscard]] bool is_secant(const Line& line) const { return integer_ && line.at - std::floor(line.at) == 0.5; }

  [[nodiscard]] double left() const {
    if (!rising_) return lower_;
    return integer_ ? std::floor(rising_->at + (is_secant(*rising_) ? 0.5 : 0)) : rising_->at;
  }

  [[nodiscard]] double right() const {
    if (!falling_) return upper_;
    return integer_ ? std::ceil(falling_->at - (is_secant(*falling_) ? 0.5 : 0)) : falling_->at;
  }

  // Where in the bracket the cubic through both lines peaks.
  [[nodiscard]] double share() const {
    const double a = rising_->slope;
    const double b = falling_->slope;
    const double z = a + b - 3 * (falling_->value - rising_->value) / (falling_->at - rising_->at);
    const double w = std::sqrt(z * z - a * b);
    const double share = 1 - (w + z - b) / (a - b + 2 * w);
    return std::isfinite(share) ? std::clamp(share, kMargin, 1 - kMargin) : 0.5;
  }

  int variable_;
  double lower_;
  double upper_;
  bool from_lower_;
  bool integer_;
  std::optional<Line> rising_;
  std::optional<Line> falling_;
  int lines_ = 0;
  bool failed_ = false;
  double last_width_ = kInfinity;
  double width_before_last_ = kInfinity;
};

}  // namespace

std::vector<Peak> find_peaks(const Function& f, Point base, Point price, const Box& box,
                             const std::vector<bool>& integer, double precision) {
  std::vector<PeakSearch> searches;
  std::vector<int> search_of(box.size());
  std::vector<int> going;
  for (int i = 0; i < box.size(); ++i) {
    if (box.fixed(i)) continue;
    search_of[i] = static_cast<int>(searches.size());
    searches.emplace_back(i, box, base[i] == box.lower[i], integer[i]);
    going.push_back(i);
  }
  std::vector<Line> lines;
  for (int round = 0; round < kMostRounds && !going.empty(); ++round) {
    lines.clear();
    for (const int i : going) {
      if (const auto at = searches[search_of[i]].next(precision)) lines.push_back({i, *at});
    }
    draw_lines(f, base, box, integer, lines);
    going.clear();
    for (Line& line : lines) {
      line.value -= price[line.variable] * line.at;
      line.slope -= price[line.variable];
      searches[search_of[line.variable]].take(line);
      going.push_back(line.variable);
    }
  }
  std::vector<Peak> peaks;
  peaks.reserve(searches.size());
  for (const PeakSearch& search : searches) peaks.push_back(search.peak());
  return peaks;
}

}  // namespace drmax
