#include "solver/subsets/pricing.h"

namespace drmax {
namespace {

constexpr double kWorkOfASearch = 2e5;
constexpr std::size_t kDeepest = 500;
constexpr std::ptrdiff_t kMostBids = 3;

}  // namespace

void Pricing::enter(const SetFunction& f, int gain, const Box& box, Point profits) {
  gain_ = f.gains[gain];
  corner_.gain = gain;
  corner_.values.clear();
  priced_.clear();
  level_ = gain_.start;
  Sum paid;
  double reach = 0;
  for (int e = gain_.first; e < gain_.last; ++e) {
    const int i = f.variables[e];
    const double x = profits[i] >= 0 ? box.upper[i] : box.lower[i];
    if (x != 0) corner_.values.push_back({i, x});
    level_ += f.sizes[e] * x;
    paid -= profits[i] * x;
    if (x == box.upper[i]) continue;
    priced_.push_back({i, f.sizes[e], gain_.bend == Bend::kExp ? f.misses[e] : 0, -profits[i], box.width(i)});
    reach += f.sizes[e] * box.width(i);
  }
  paid_ = paid.value();
  const double value = gain_.at(level_);
  rounding_ = 100 * kRounding * (paid.magnitude() + std::abs(value) + std::abs(gain_.at(level_ + reach)));
  // What does not pay at first never will.
  items_.clear();
  std::ranges::copy_if(priced_, std::back_inserter(items_),
                       [&](const Item& item) { return after(level_, value, item) - value > item.price; });
  std::ranges::sort(items_, [](const Item& a, const Item& b) { return a.price * b.size < b.price * a.size; });
  work_ += 3.0 * (gain_.last - gain_.first) + 15 * static_cast<double>(items_.size());
}

// The most that any rise of the level adds, at that price for each unit of it.
double Pricing::hope(double level, double value, double rate) const {
  const double w = gain_.weight;
  double top = 1;
  if (gain_.bend == Bend::kExp) return -value <= rate ? 0 : -value - rate * (1 + std::log(-value / rate));
  if (gain_.bend == Bend::kHyperbola) top = std::sqrt(w / rate);
  if (gain_.bend == Bend::kPower) top = std::pow(w * gain_.exponent / rate, 1 / (1 - gain_.exponent));
  if (gain_.bend == Bend::kLog) top = w / rate;
  const double most = top <= level ? 0 : gain_.at(top) - value - rate * (top - level);
  return std::isnan(most) ? kInfinity : std::max(0.0, most) * (1 + 1e-9);
}

// Each call takes one more unit, of an item that is no earlier in its list than the last one taken. Since margins only
// fall, the rest adds at most their sum; and at most the hope at the best rate that is left.
void Pricing::search(std::size_t first, std::size_t last, double level, double value, double paid) {
  if (value - paid > best_) {
    best_ = value - paid;
    if (bids_ != nullptr) {
      Bid& bid = bids_->emplace_back(corner_);
      for (const int i : path_) bid.values.push_back({i, 1});
    }
  }
  const std::size_t own = items_.size();
  double margins = 0;
  for (std::size_t k = first; k < last; ++k) {
    Item item = items_[k];
    item.margin = after(level, value, item) - value - item.price;
    if (item.units < 1 || item.margin <= 0) continue;
    margins += item.margin * item.units;
    items_.push_back(item);
  }
  const std::size_t end = items_.size();
  work_ += 5 + static_cast<double>(last - first);
  for (std::size_t k = own; k < end; ++k) {
    const Item item = items_[k];
    const double rate = item.price / item.size;
    const double bound = value - paid + std::min(margins + 1e-9 * item.margin, hope(level, value, rate));
    if (bound <= best_) break;
    if (work_ > last_work_ || path_.size() > kDeepest) {
      unsearched_ = std::max(unsearched_, bound);
      break;
    }
    margins -= item.margin * item.units;
    const double next = after(level, value, item);
    work_ += 10;
    if (next - paid - item.price + hope(level + item.size, next, rate) <= best_) continue;
    --items_[k].units;
    path_.push_back(item.variable);
    search(k, end, level + item.size, next, paid + item.price);
    path_.pop_back();
  }
  items_.resize(own);
}

double Pricing::maximise(std::vector<Bid>* bids) {
  const std::ptrdiff_t before = bids != nullptr ? std::ssize(*bids) : 0;
  bids_ = bids;
  best_ = -kInfinity;
  unsearched_ = -kInfinity;
  last_work_ = work_ + kWorkOfASearch;
  search(0, items_.size(), level_, gain_.at(level_), paid_);
  if (bids != nullptr && std::ssize(*bids) > before + kMostBids)
    bids->erase(bids->begin() + before, bids->end() - kMostBids);
  return std::max(best_, unsearched_) + rounding_;
}

// The unit that is forced is not taken off its item, which only relaxes the test.
int Pricing::exclude(double least, Box& box) {
  bids_ = nullptr;
  const double value = gain_.at(level_);
  const double rate = items_.empty() ? kInfinity : items_[0].price / items_[0].size;
  int count = 0;
  for (const Item& item : priced_) {
    const double next = after(level_, value, item);
    best_ = least - rounding_;
    unsearched_ = -kInfinity;
    last_work_ = work_ + kWorkOfASearch / 100;
    if (next - paid_ - item.price + (items_.empty() ? 0 : hope(level_ + item.size, next, rate)) > best_)
      search(0, items_.size(), level_ + item.size, next, paid_ + item.price);
    if (std::max(best_, unsearched_) > least - rounding_) continue;
    box.upper[item.variable] = box.lower[item.variable];
    ++count;
  }
  return count;
}

}  // namespace drmax
