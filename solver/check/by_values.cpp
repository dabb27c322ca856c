#include "solver/check/by_values.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

#include "solver/base/share.h"
#include "solver/check/uniform.h"

namespace drmax {
namespace {

constexpr std::size_t kMostShown = 12;

// By the variables that are above their lower bounds.
std::string spelt(Point x, const Box& box, const Frame& frame) {
  std::vector<std::string> raised;
  for (int i = 0; i < box.size(); ++i) {
    if (x[i] > box.lower[i]) raised.push_back(fmt::format("{} = {:.8g}", frame.names[i], x[i]));
  }
  if (raised.empty()) return "the lower bounds";
  if (raised.size() > kMostShown) raised.resize(kMostShown), raised.emplace_back("...");
  return fmt::format("({})", fmt::join(raised, ", "));
}

class ValueSampler {
 public:
  ValueSampler(const Function& f, const Box& box, const Model& model, int seed)
      : f_(f), box_(box), model_(model), random_(seed) {
    for (int i = 0; i < box.size(); ++i) {
      if (!box.fixed(i)) free_.push_back(i);
    }
    for (const double value : {f.value(box.lower), f.value(box.upper)}) note_size(value);
  }

  // A third of the higher points differ in the same variable, a third in one other, and the rest in many.
  void compare() {
    if (free_.empty()) return;
    const int i = any_variable();
    const double step = model_.integer[i] ? 1 : box_.width(i) * (0.01 + 0.49 * uniform() * uniform());
    const double density = uniform() < 0.6 ? std::pow(uniform(), 3) : uniform();
    Box room = box_;
    room.upper[i] -= step;
    Vector low = box_.lower;
    for (const int j : free_) low[j] = uniform() < density ? above(room, j, low[j]) : low[j];
    Vector high = low;
    const double kind = uniform();
    if (kind < 1.0 / 3 && low[i] < room.upper[i]) {
      high[i] = above(room, i, low[i]);
    } else if (const int j = any_variable(); kind < 2.0 / 3) {
      high[j] = above(room, j, low[j]);
    } else {
      for (const int k : free_) high[k] = uniform() < density + 0.1 ? above(room, k, low[k]) : low[k];
    }
    if (high == low) return;
    const Sum before = gain(low, i, step);
    const Sum after = gain(high, i, step);
    note_size(before.value());
    if (!(after.value() - before.value() > kNoiseOfGain * (before.magnitude() + after.magnitude() + largest_))) return;
    throw rising_gain(model_.frame, i, before.value(), after.value(),
                      fmt::format("A step of {:.8g} shows it, at {} and at {}", step, spelt(low, box_, model_.frame),
                                  spelt(high, box_, model_.frame)));
  }

 private:
  double uniform() { return uniform_from(random_); }
  void note_size(double number) { largest_ = std::isfinite(number) ? std::max(largest_, std::abs(number)) : largest_; }
  int any_variable() { return free_[random_() % free_.size()]; }

  // Often the upper end, where a jump would lie.
  double above(const Box& room, int i, double from) {
    const double to = from + std::min(1.0, 1.2 * uniform()) * (room.upper[i] - from);
    return room.clamp(i, model_.integer[i] ? std::ceil(to) : to);
  }

  Sum gain(Vector x, int i, double step) const {
    Sum sum(-value(x));
    x[i] = box_.clamp(i, x[i] + step);
    return sum += value(x);
  }

  // Like log 0, it may lack a value on a face of a continuous variable. Minus infinity is a value of the class.
  [[nodiscard]] double value(Point x) const {
    const double value = f_.value(x);
    const auto is_on_face = [&](int i) { return x[i] == box_.lower[i] || x[i] == box_.upper[i]; };
    if (!std::isnan(value) || std::ranges::any_of(free_, is_on_face)) return value;
    throw Halt{Status::kOutsideClass, fmt::format("{} is undefined at {}; it must have a value everywhere between the "
                                                  "bounds, even where the rows exclude a point",
                                                  model_.frame.subject, spelt(x, box_, model_.frame))};
  }

  const Function& f_;
  const Box& box_;
  const Model& model_;
  std::mt19937_64 random_;
  std::vector<int> free_;
  double largest_ = 0;  // of the gains and the values at the corners, from which a value near 0 may be left over
};

}  // namespace

void check_by_values(const Function& f, const Box& box, const Model& model, int comparisons, int seed,
                     const Limits& limits) {
  ValueSampler sampler(f, box, model, seed);
  for (const Share share(limits); comparisons > 0 && !share.is_spent(); --comparisons) sampler.compare();
}

Halt rising_gain(const Frame& frame, int i, double before, double after, std::string_view where) {
  const bool is_slight = after - before < 1e-4 * (std::abs(before) + std::abs(after));
  return {
      Status::kOutsideClass,
      fmt::format(
          "{}{} is not DR-submodular: what it gains in {} rises from {:.10g} to {:.10g} as the variables grow. {}; {}",
          frame.sign > 0 ? "" : "minus ", frame.subject, frame.names[i], before, after, where,
          is_slight ? "if that is noise, compute it in double precision, with fixed random numbers"
                    : "give it as a formula, or with its gradient")};
}

}  // namespace drmax
