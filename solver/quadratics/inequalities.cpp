#include "solver/quadratics/inequalities.h"

#include <algorithm>
#include <string_view>
#include <unordered_set>

namespace drmax {
namespace {

using Kind = Inequality::Kind;

constexpr float kLeastViolation = 0.02F;
constexpr std::size_t kNewPerCoordinate = 4;  // of each kind
constexpr int kRandomMembers = 3;

// Each candidate keeps its violation in place of a multiplier.
using Candidates = std::vector<Inequality>;

Inequality candidate(Kind kind, std::span<const int> members, float violation) {
  Inequality made{kind, static_cast<std::uint8_t>(members.size()), {}, violation};
  std::ranges::copy(members, made.members.begin());
  if (kind != Kind::kOddSet) return made;
  const std::span own(made.members.data(), members.size());
  for (auto next = own.begin(); next != own.end(); ++next)
    std::iter_swap(next, std::ranges::min_element(next, own.end(), {}, Inequality::number));
  if (own[0] < 0) std::ranges::transform(own, own.begin(), [](int member) { return ~member; });
  return made;
}

std::size_t hash_of(const Inequality& inequality) {
  std::size_t hash = static_cast<std::size_t>(inequality.kind) + 8 * std::size_t{inequality.size};
  for (const int member : inequality.members) hash = hash * 1000003 + static_cast<std::uint16_t>(member);
  return hash;
}

void keep_worst(Candidates& found, std::size_t count) {
  if (found.size() <= count) return;
  std::ranges::nth_element(found, found.begin() + static_cast<long>(count), std::greater(), &Inequality::multiplier);
  found.resize(count);
}

// Of a triangle's four inequalities, at most one is violated.
Candidates triangles(const Products& products, std::size_t count, float least) {
  const Eigen::MatrixXf& x = products.values;
  Candidates found;
  for (int k = 2; k < products.coordinates; ++k) {
    for (int j = 1; j < k; ++j) {
      const auto first = x.col(j).head(j).array();
      const auto second = x.col(k).head(j).array();
      const float third = x(j, k);
      if (((first + second).abs() - third).max((first - second).abs() + third).maxCoeff() <= 1 + least) continue;
      for (int i = 0; i < j; ++i) {
        const float sum = first[i] + second[i];
        const float difference = first[i] - second[i];
        if (std::abs(sum) - third > 1 + least)
          found.push_back(candidate(Kind::kOddSet, {{sum < 0 ? i : ~i, j, k}}, std::abs(sum) - third - 1));
        if (std::abs(difference) + third > 1 + least)
          found.push_back(
              candidate(Kind::kOddSet, {{difference < 0 ? i : ~i, j, ~k}}, std::abs(difference) + third - 1));
      }
      if (found.size() < 4 * count) continue;
      keep_worst(found, count);
      least = std::ranges::min(found, {}, &Inequality::multiplier).multiplier;
    }
  }
  return found;
}

// From random members, it replaces one at a time by the one that violates the inequality most.
Candidates pentagons(const Products& products, int starts, std::minstd_rand& random) {
  constexpr int kSize = Inequality::kMostMembers;
  const int n = products.coordinates;
  Candidates found;
  Eigen::ArrayXf sum(n);
  Eigen::ArrayXf pulls(n);
  const auto add = [&](int member, float sign) {
    sum += (member < 0 ? -sign : sign) * products.values.col(Inequality::number(member)).head(n).array();
  };
  std::vector<int> members;
  for (int start = 0; start < starts; ++start) {
    sum.setZero();
    members.clear();
    float pairs = 0;
    const auto own = [&](int member) { return member < 0 ? -sum[~member] : sum[member]; };
    const auto join = [&](int k) {
      const int member = sum[k] > 0 ? ~k : k;
      pairs += own(member);
      add(member, 1);
      members.push_back(member);
    };
    const auto best = [&] {
      pulls = sum.abs();
      for (const int member : members) pulls[Inequality::number(member)] = -1;
      const float most = pulls.maxCoeff();
      return static_cast<int>(std::find(pulls.begin(), pulls.end() - 1, most) - pulls.begin());
    };
    while (members.size() < kSize) {
      const auto k = static_cast<int>(random() % n);
      if (members.size() >= kRandomMembers) {
        join(best());
      } else if (std::ranges::find(members, k, Inequality::number) == members.end()) {
        join(k);
      }
    }
    for (int unchanged = 1, tries = 0; unchanged < kSize && tries < 4 * kSize; ++tries) {
      const int leaving = members.front();
      members.erase(members.begin());
      add(leaving, -1);
      pairs -= own(leaving);
      join(best());
      unchanged = members.back() == leaving ? unchanged + 1 : 1;
    }
    const float violation = -pairs - 2;
    if (violation > 2 * kLeastViolation) found.push_back(candidate(Kind::kOddSet, members, violation));
  }
  return found;
}

Candidates of_slacks(const Products& products, float least) {
  const Eigen::MatrixXf& x = products.values;
  Candidates found;
  for (int w = products.coordinates; w < x.cols(); ++w) {
    for (int k = 1; k < products.coordinates; ++k) {
      const float violation = std::abs(x(k, w)) - x(0, w);
      if (violation > least) found.push_back(candidate(Kind::kSlackAndBound, {{x(k, w) < 0 ? k : ~k, w}}, violation));
    }
    for (int other = products.coordinates; other < w; ++other) {
      if (-x(other, w) > least) found.push_back(candidate(Kind::kSlacks, {{other, w}}, -x(other, w)));
    }
  }
  return found;
}

}  // namespace

bool Inequality::rename(std::span<const int> renamed) {
  std::vector<int> kept;
  int at_zero = 0;  // the members that have become s_0, by their signs
  for (const int member : std::span(members).first(size)) {
    if (renamed[number(member)] == kGone) return false;
    const int now = member < 0 ? ~renamed[~member] : renamed[member];
    number(now) == 0 ? void(at_zero += now < 0 ? -1 : 1) : kept.push_back(now);
  }
  if (std::abs(at_zero) > (kind == Kind::kOddSet ? 1 : 0) || kept.size() < 2) return false;
  if (at_zero != 0) kept.push_back(at_zero < 0 ? ~0 : 0);
  *this = candidate(kind, kept, multiplier);
  return true;
}

void add_violated(const Products& products, bool with_pentagons, std::minstd_rand& random,
                  std::vector<Inequality>& inequalities, double& work) {
  const int n = products.coordinates;
  std::unordered_set<std::size_t> known;
  for (const Inequality& inequality : inequalities) known.insert(hash_of(inequality));
  const auto take = [&](Candidates found, std::size_t count) {
    std::erase_if(found, [&](const Inequality& one) { return !known.insert(hash_of(one)).second; });
    keep_worst(found, count);
    for (Inequality& one : found) one.multiplier = 0;
    inequalities.insert(inequalities.end(), found.begin(), found.end());
  };
  const auto count = kNewPerCoordinate * n;
  take(of_slacks(products, kLeastViolation / 10), count);
  take(triangles(products, 2 * count, kLeastViolation), count);
  work += 1e-3 * n * n * (n + 100);
  if (with_pentagons && n >= Inequality::kMostMembers) {
    take(pentagons(products, 3 * n / 2, random), count);
    work += 0.15 * n * (n + 30);
  }
}

}  // namespace drmax
