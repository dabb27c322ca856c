#include "solver/lifting/curve.h"

#include <queue>

#include "solver/expression/proof/jets.h"
#include "solver/expression/proof/sign.h"

namespace drmax {
namespace {

constexpr double kLongestList = 64;
constexpr int kMostSplits = 150;       // in one search,
constexpr int kStepsOfSplits = 15000;  // and fewer on a long tape
constexpr std::size_t kMostPieces = 2000;
constexpr double kFarthestCut = 1e15;
constexpr double kNarrowestPiece = 1e-30;
constexpr int kMostSlopes = 30;
constexpr int kShavings = 6;

Sign bend(const Jet& jet) { return jet.smooth ? Sign::of(jet.second) : kAnySign; }

}  // namespace

// For one maximum: what is settled, and the pieces that are not, with their bounds.
struct Curve::Search {
  Tilt tilt;
  Interval range;
  Summit peak = {};
  std::priority_queue<std::pair<double, int>> open = {};
};

bool Curve::is_listed(Interval range) const {
  return whole_ && range.width() < kLongestList && range.magnitude() < 0x1p52;
}

// At a whole number the formula is computed exactly as the user's is, and so shows on which side of a jump it is.
std::span<const Jet> Curve::listed(Interval range) {
  const double first = std::ceil(range.lo);
  const auto count = static_cast<std::size_t>(std::floor(range.hi) - first + 1);
  if (first < first_listed_ || first - first_listed_ + static_cast<double>(count) > static_cast<double>(list_.size())) {
    first_listed_ = first;
    list_.clear();
    while (list_.size() < count) {
      const double t = first + static_cast<double>(list_.size());
      Jet& jet = list_.emplace_back(tape_->over(t, false));
      const double value = tape_->has_jumps() ? tape_->at(t).value : kNaN;
      if (std::isfinite(value))
        jet = {.value = meet(jet.value, value + (1 + std::abs(value)) * Interval(-1e-12, 1e-12))};
      if (is_empty(jet.value)) jet.value = kReals;
    }
  }
  return std::span(list_).subspan(static_cast<std::size_t>(first - first_listed_), count);
}

Curve::Sample Curve::sample(double t) const { return {t, std::isfinite(t) ? tape_->over(t) : Jet::none()}; }

Curve::Piece Curve::piece(const Sample& left, const Sample& right) const {
  return {left, right, tape_->over({left.t, right.t})};
}

void Curve::enter(Interval range) {
  if (low_.t != range.lo) low_ = sample(range.lo);
  if (high_.t != range.hi) high_ = sample(range.hi);
  if (pieces_.empty() || pieces_.size() > kMostPieces) pieces_.assign(1, piece(low_, high_));
  if (range.lo < pieces_.front().left.t) pieces_.insert(pieces_.begin(), piece(low_, pieces_.front().left));
  if (range.hi > pieces_.back().right.t) pieces_.push_back(piece(pieces_.back().right, high_));
}

// Bounds a piece by what is stored of it. That settles it, or it joins the open ones.
void Curve::examine(int p, Search& search) const {
  const Piece& piece = pieces_[p];
  const Tilt tilt = search.tilt;
  const Sample& a = piece.left.t > low_.t ? piece.left : low_;
  const Sample& b = piece.right.t < high_.t ? piece.right : high_;
  if (!(a.t < b.t) || piece.jet.empty) return;
  const auto at_end = [&](const Sample& end) {
    if (end.jet.empty) return kInfinity;
    const double value = tilt.above(end.jet.value, end.t);
    if (end.jet.total) search.peak.see(end.t, -Tilt{-tilt.sign, -tilt.slope}.above(end.jet.value, end.t));
    return value;
  };
  const double at_a = at_end(a);
  const double at_b = at_end(b);
  double bound = tilt.above(piece.jet.value, {a.t, b.t});
  if (piece.jet.smooth) {
    const Interval rate = tilt.rate(piece.jet.first);
    const Interval second = tilt.turned(piece.jet.second);
    const bool falls = rate.hi <= 0 || (second.hi <= 0 && a.jet.smooth && tilt.rate(a.jet.first).hi <= 0);
    const bool rises = rate.lo >= 0 || (second.hi <= 0 && b.jet.smooth && tilt.rate(b.jet.first).lo >= 0);
    if (falls || rises || second.lo >= 0) {
      search.peak.bound = std::max(search.peak.bound, std::min(bound, falls   ? at_a
                                                                      : rises ? at_b
                                                                              : std::max(at_a, at_b)));
      return;
    }
    // It is at most -f'' h^2 / 8 above its chord, and rises from an end at most at its steepest rate.
    const Interval width = Interval(0, (Interval(-kLargest, b.t) - Interval(a.t, kLargest)).hi);
    const auto raised = [](double value, Interval by) { return value < kInfinity ? (value + by).hi : value; };
    bound = std::min({bound, raised(std::max(at_a, at_b), -second * square(width) * 0.125), raised(at_a, rate * width),
                      raised(at_b, -rate * width)});
  }
  search.open.emplace(bound, p);
}

// A piece that reaches far out of the range is cut at its end. So is one that may have a jump just outside.
bool Curve::split(int p, Search& search) {
  const Piece whole = pieces_[p];
  const Interval part = meet(whole.span(), search.range);
  const double leeway = whole.jet.smooth && part.bounded() ? part.width() : 0;
  const double cut = whole.left.t < part.lo - leeway    ? part.lo
                     : whole.right.t > part.hi + leeway ? part.hi
                                                        : cut_point(part);
  if (!(whole.left.t < cut && cut < whole.right.t) || whole.span().width() < kNarrowestPiece ||
      (!part.bounded() && std::abs(cut) > kFarthestCut))
    return false;
  const Sample middle = sample(cut);
  pieces_[p].is_split = true;
  for (const Piece& half : {piece(whole.left, middle), piece(middle, whole.right)}) {
    pieces_.push_back(half);
    examine(static_cast<int>(pieces_.size()) - 1, search);
  }
  return true;
}

// A kink counts in each piece that it touches, so neighbours that bend the same way do so together.
void Curve::tidy() {
  std::erase_if(pieces_, [](const Piece& piece) { return piece.is_split; });
  std::ranges::sort(pieces_, {}, [](const Piece& piece) { return piece.left.t; });
  std::size_t last = 0;
  for (std::size_t p = 1; p < pieces_.size(); ++p) {
    Jet& jet = pieces_[last].jet;
    const Jet& next = pieces_[p].jet;
    if (jet.empty && next.empty) {
      pieces_[last].right = pieces_[p].right;
    } else if ((bend(jet) + bend(next)).known() && pieces_[p].left.jet.first.bounded()) {
      jet = {hull(jet.value, next.value), hull(jet.first, next.first), hull(jet.second, next.second), true};
      pieces_[last].right = pieces_[p].right;
    } else {
      pieces_[++last] = pieces_[p];
    }
  }
  pieces_.resize(last + 1);
}

Summit Curve::peak(Tilt tilt, Interval range, double tolerance, double hint) {
  Search search{tilt, range};
  Summit& peak = search.peak;
  const auto take = [&](const Jet& jet, double t) {
    if (!jet.empty) peak.see(t, tilt.above(jet.value, t));
    peak.bound = peak.value;
  };
  if (is_listed(range)) {
    for (double t = std::ceil(range.lo); const Jet& jet : listed(range)) take(jet, t++);
    return peak;
  }
  if (range.lo == range.hi) {
    take(tape_->over(range, false), range.lo);
    return peak;
  }
  enter(range);
  const std::size_t before = pieces_.size();
  auto p = std::ranges::upper_bound(pieces_, range.lo, {}, [](const Piece& piece) { return piece.right.t; }) -
           pieces_.begin();
  for (; p < before && pieces_[p].left.t < range.hi; ++p) examine(static_cast<int>(p), search);
  for (int splits = 0; !search.open.empty();) {
    auto [bound, top] = search.open.top();
    search.open.pop();
    const bool is_close = bound <= std::max(peak.bound, peak.value + tolerance +
                                                            4 * kRounding * std::abs(std::max(peak.value, -kLargest)));
    const Jet& jet = pieces_[top].jet;
    if (!is_close && jet.smooth && tilt.turned(jet.second).hi <= 0) {
      const Summit own = concave_peak(*tape_, tilt, meet(pieces_[top].span(), range), hint, tolerance);
      peak.see(own.at, own.value);
      bound = std::min(bound, own.bound);
    } else if (!is_close && ++splits <= std::clamp(kStepsOfSplits / tape_->size(), 2, kMostSplits) &&
               split(top, search)) {
      continue;
    }
    peak.bound = std::max(peak.bound, bound);
  }
  if (pieces_.size() > before) tidy();
  return peak;
}

Jet Curve::image(Interval range) {
  if (is_listed(range)) {
    Jet all{.value = kNothing};
    for (const Jet& jet : listed(range)) {
      if (!jet.empty) all.value = hull(all.value, jet.value);
      all.total = all.total && jet.total;
    }
    return is_empty(all.value) ? Jet::none() : all;
  }
  const Jet plain = tape_->over(range, false);
  if (plain.empty || tape_->is_simple() || range.lo == range.hi) return plain;
  enter(range);
  const double change = low_.jet.empty || high_.jet.empty ? 0 : abs(high_.jet.value - low_.jet.value).lo;
  const double tolerance = 1e-9 * std::min(change, 1.0) + 1e-12;
  const Interval value = meet(plain.value, {-peak({-1}, range, tolerance).bound, peak({1}, range, tolerance).bound});
  return is_empty(value) ? Jet::none() : Jet{.value = value, .total = plain.total};
}

Interval Curve::preimage(Interval range, Interval result, Tilt tilt) {
  if (is_listed(range)) {
    Interval left = kNothing;
    for (double t = std::ceil(range.lo); const Jet& jet : listed(range)) {
      if (!jet.empty && !is_empty(meet(tilt.turned(jet.value) - Interval(t) * tilt.slope, result)))
        left = hull(left, t);
      ++t;
    }
    return left;
  }
  if (tilt.slope == 0) return tape_->preimage(range, tilt.turned(result));
  // From each end, the longest of a few slices in which it stays too low.
  for (const bool from_below : {true, false}) {
    double& end = from_below ? range.lo : range.hi;
    if (!range.bounded() || !(tilt.sign * tape_->at(end).value - tilt.slope * end < result.lo)) continue;
    double kept = from_below ? range.hi : range.lo;
    double cut = end;
    for (int step = 0; step < kShavings; ++step) {
      const double middle = std::midpoint(cut, kept);
      const double room = result.lo - (tilt.sign * tape_->at(middle).value - tilt.slope * middle);
      (room > 0 && peak(tilt, hull(cut, middle), room / 4).bound < result.lo ? cut : kept) = middle;
    }
    end = cut;
  }
  return range;
}

// Each trial is the slope of the chord between the best points so far on either side of t. The envelope is above that
// chord and below the trial's line.
Curve::Line Curve::envelope(double sign, Interval range, double t, double tolerance) {
  struct Touch {
    double t;
    double value;
  };
  const auto touch = [&](double at) { return Touch{at, sign * tape_->at(at).value}; };
  const bool by_list = is_listed(range) && range.lo < range.hi;
  if (by_list) t = std::clamp(t + 1e-3, range.lo, range.hi - 1e-3);  // a side of the hull, and no mere corner
  Touch left = touch(by_list ? std::floor(t) : t);
  Touch right = by_list ? touch(left.t + 1) : left;
  const auto chord = [&] { return (right.value - left.value) / (right.t - left.t); };
  double slope = by_list ? chord() : sign * tape_->at(t).slope;
  if (!std::isfinite(slope)) slope = 0;
  Line best;
  double hint = t;
  for (int trial = 0; trial < kMostSlopes; ++trial) {
    const Summit top = peak({sign, slope}, range, tolerance / 4, hint);
    const double height = slope * t + top.bound;
    if (std::isfinite(height) && !(height >= best.slope * t + best.offset)) best = {slope, top.bound};
    if (!std::isfinite(height) || std::isnan(top.at)) break;
    if (height <= (left.t == right.t ? left.value : left.value + chord() * (t - left.t)) + tolerance) break;
    (top.at < t ? left : right) = {top.at, top.value + slope * top.at};
    if (top.at > range.lo && top.at < range.hi) hint = top.at;
    if (!std::isfinite(chord()) || chord() == slope) break;
    slope = chord();
  }
  return best;
}

}  // namespace drmax
