// The values at the corners are rounded once, to whole multiples of a small unit. All that follows is exact.
#include <bit>
#include <utility>

#include "solver/expression/algebra/interval.h"
#include "solver/expression/algebra/partition.h"
#include "solver/expression/rewrites/multilinear.h"

namespace drmax {
namespace {

constexpr int kMostCoordinates = 20;
constexpr double kLargestError = 1e-9;  // as a share of the largest value
constexpr int kValueBits = 53;
constexpr int kTableBits = 51;  // leaves room for the repair
constexpr int kNoiseBits = 4;   // a value may be off by 2^4 units, and so a sum of 2^k of them by 2^(k + 4)

using Set = std::uint32_t;
using Whole = __int128_t;
using Wholes = std::vector<Whole>;

Whole magnitude(Whole value) { return value < 0 ? -value : value; }

Whole largest(const Wholes& values) { return magnitude(std::ranges::max(values, {}, magnitude)); }

std::vector<int> members(Set set) {
  std::vector<int> list;
  for (; set != 0; set &= set - 1) list.push_back(std::countr_zero(set));
  return list;
}

// With kSign = 1, from the coefficients of a polynomial to its values at the corners. With -1, back (Moebius).
template <int kSign>
void transform(Wholes& entries) {
  for (std::size_t half = 1; half < entries.size(); half *= 2) {
    for (std::size_t block = 0; block < entries.size(); block += 2 * half) {
      for (std::size_t k = block; k < block + half; ++k) entries[k + half] += kSign * entries[k];
    }
  }
}

struct Corners {
  Vector values;
  double magnitude = 0;  // the largest sum of the magnitudes that went into a value
  double error = 0;
};

Corners values_at_corners(const Multilinear& polynomial, const Limits& limits) {
  const Set all = (Set{1} << polynomial.coordinates) - 1;
  Vector values(all + 1);
  Vector magnitudes(all + 1);
  std::vector<int> counts(all + 1);
  std::vector<std::pair<Set, double>> nonzero;
  for (const auto& product : polynomial.products) {
    Set absent = all;
    nonzero.assign(1, {0, product.weight});
    for (const auto& [coordinate, at_zero, at_one] : polynomial.factors_of(product)) {
      const Set bit = Set{1} << coordinate;
      absent &= ~bit;
      for (std::size_t k = 0, count = nonzero.size(); k < count; ++k) {
        const auto [set, value] = nonzero[k];
        if (at_zero != 0 && at_one != 0) nonzero.emplace_back(set | bit, value * at_one);
        nonzero[k] = at_zero != 0 ? std::pair(set, value * at_zero) : std::pair(set | bit, value * at_one);
      }
    }
    if (absent != 0 || nonzero.size() > 1) limits.check();
    for (const auto& [set, value] : nonzero) {
      Set rest = 0;
      do {
        values[set | rest] += value;
        magnitudes[set | rest] += std::abs(value);
        ++counts[set | rest];
      } while ((rest = (rest - absent) & absent) != 0);
    }
  }
  const double magnitude = all_finite(magnitudes) ? std::ranges::max(magnitudes) : kInfinity;
  return {std::move(values), magnitude, (std::ranges::max(counts) + 2 * polynomial.coordinates) * kEpsilon * magnitude};
}

// The largest amount by which a table fails to be supermodular.
std::int64_t largest_defect(const std::vector<std::int64_t>& table) {
  std::int64_t defect = 0;
  std::vector<std::int64_t> gains;
  for (std::size_t high = 2; high < table.size(); high *= 2) {
    gains.clear();  // of the member `high`, to each set without it
    for (std::size_t block = 0; block < table.size(); block += 2 * high) {
      for (std::size_t k = block; k < block + high; ++k) gains.push_back(table[k + high] - table[k]);
    }
    for (std::size_t low = 1; low < high; low *= 2) {
      for (std::size_t block = 0; block < gains.size(); block += 2 * low) {
        for (std::size_t k = block; k < block + low; ++k) defect = std::max(defect, gains[k] - gains[k + low]);
      }
    }
  }
  return defect;
}

// Moves the coefficients into a ShortForm. What is left of them at the end is the error.
class Shortener {
 public:
  Shortener(Wholes coefficients, double unit, int coordinates)
      : coefficients_(std::move(coefficients)), unit_(unit), coordinates_(coordinates) {}

  ShortForm run() {
    std::vector<Set> significant;
    Partition blocks(coordinates_);
    for (Set set = 0; set < coefficients_.size(); ++set) {
      if (coefficients_[set] == 0 || magnitude(coefficients_[set]) <= Whole{1} << (std::popcount(set) + kNoiseBits))
        continue;
      significant.push_back(set);
      for (Set rest = set; rest != 0; rest &= rest - 1) blocks.join(std::countr_zero(set), std::countr_zero(rest));
    }
    for (const Set set : significant) {
      if (std::popcount(set) > 1 && coefficients_[set] > 0) take_table(block_of(blocks, std::countr_zero(set)));
    }
    for (const Set set : significant) {
      if (coefficients_[set] != 0) take_monomial(set);
    }
    transform<1>(coefficients_);
    form_.error += unit_ * static_cast<double>(largest(coefficients_));
    return std::move(form_);
  }

 private:
  Set block_of(Partition& blocks, int member) const {
    Set block = 0;
    for (int k = 0; k < coordinates_; ++k)
      block |= blocks.representative(k) == blocks.representative(member) ? Set{1} << k : 0;
    return block;
  }

  void take_monomial(Set set) {
    const auto rounded = static_cast<double>(coefficients_[set]);
    form_.monomials.push_back({members(set), unit_ * rounded});
    coefficients_[set] -= static_cast<Whole>(rounded);
  }

  // Adding the defect once for each pair of members raises every second difference by just that much.
  void take_table(Set block) {
    Wholes exact;
    Set set = 0;
    do {
      exact.push_back(std::popcount(set) > 1 ? -std::exchange(coefficients_[set], 0) : 0);
    } while ((set = (set - block) & block) != 0);
    transform<1>(exact);
    const int shift = std::max(0, std::ilogb(static_cast<double>(largest(exact))) + 1 - kTableBits);
    std::vector<std::int64_t> table(exact.size());
    std::ranges::transform(exact, table.begin(),
                           [&](Whole value) { return static_cast<std::int64_t>(value >> shift); });
    const std::int64_t defect = largest_defect(table);
    const auto repair = [&](Set members) {
      return defect * (std::popcount(members) * (std::popcount(members) - 1) / 2);
    };
    const double unit = std::ldexp(unit_, shift);
    Vector values(table.size());
    for (Set k = 0; k < table.size(); ++k) values[k] = unit * static_cast<double>(table[k] + repair(k));
    // A repair so large that the values round is no repair.
    form_.error += repair(block) >> kTableBits != 0 ? kInfinity : unit * static_cast<double>(1 + repair(block));
    form_.tables.push_back({members(block), std::move(values)});
  }

  Wholes coefficients_;
  double unit_;
  int coordinates_;
  ShortForm form_;
};

}  // namespace

double cost_by_table(const Multilinear& polynomial) {
  const int n = polynomial.coordinates;
  if (n > kMostCoordinates) return kInfinity;
  double cost = std::ldexp(2 * n, n);
  for (const auto& product : polynomial.products) {
    const auto vanishes = [](const Multilinear::Factor& factor) { return factor.at_zero == 0 || factor.at_one == 0; };
    cost += 1 << (n - std::ranges::count_if(polynomial.factors_of(product), vanishes));
  }
  return cost;
}

std::optional<ShortForm> shorten_by_table(const Multilinear& polynomial, const Limits& limits) {
  const Corners corners = values_at_corners(polynomial, limits);
  if (!(corners.magnitude > 1e-200 && corners.magnitude < 1e200)) return std::nullopt;
  const double unit = std::ldexp(1, std::ilogb(corners.magnitude) + 1 - kValueBits);
  Wholes coefficients(corners.values.size());
  std::ranges::transform(corners.values, coefficients.begin(),
                         [&](double value) { return static_cast<std::int64_t>(value / unit); });
  transform<-1>(coefficients);
  limits.check();
  ShortForm form = Shortener(std::move(coefficients), unit, polynomial.coordinates).run();
  form.error += corners.error + unit;
  return form.error <= kLargestError * corners.magnitude ? std::optional(std::move(form)) : std::nullopt;
}

}  // namespace drmax
