#include "solver/expression/algebra/cancellation.h"

#include <array>

namespace drmax {
namespace {

using Kind = Skeleton::Kind;

// Arithmetic modulo the prime 2^61 - 1, in which every double has an exact image.
namespace residue {
constexpr int kBits = 61;
constexpr std::uint64_t kPrime = (std::uint64_t{1} << kBits) - 1;

std::uint64_t plus(std::uint64_t a, std::uint64_t b) { return a + b >= kPrime ? a + b - kPrime : a + b; }

std::uint64_t times(std::uint64_t a, std::uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return plus(static_cast<std::uint64_t>(product) & kPrime, static_cast<std::uint64_t>(product >> kBits));
}

std::uint64_t of(double value) {
  if (value == 1 || !std::isfinite(value)) return 1;
  if (value == -1) return kPrime - 1;
  int exponent = 0;
  const auto mantissa = static_cast<std::uint64_t>(std::abs(std::frexp(value, &exponent)) * 0x1p53);
  const std::uint64_t size = times(mantissa, std::uint64_t{1} << ((exponent - 53 + 100 * kBits) % kBits));
  return value < 0 ? kPrime - size : size;
}

std::uint64_t scrambled(std::uint64_t seed) {
  const std::uint64_t a = plus(times(seed + 1, 0x0e3779b97f4a7c15), 0x1234567);
  return times(a ^ (a >> 29), a ^ (a >> 17));
}
}  // namespace residue

// The derivative of the root by each node, modulo the prime, at an arbitrary point.
std::vector<std::uint64_t> residual_adjoints(const Skeleton& nodes, std::uint64_t point) {
  std::vector<std::uint64_t> value(nodes.size());
  for (int k = 0; k < nodes.size(); ++k) {
    const Kind kind = nodes[k].kind;
    value[k] = kind == Kind::kProduct ? 1 : 0;
    if (kind == Kind::kConstant) value[k] = residue::of(nodes[k].number);
    if (kind == Kind::kVariable) value[k] = residue::scrambled(4 * static_cast<std::uint64_t>(nodes[k].number) + point);
    if (kind == Kind::kAtom) value[k] = residue::scrambled(4 * static_cast<std::uint64_t>(k) + 2 + point);
    for (const auto& [node, weight] : nodes.links(k)) {
      if (kind == Kind::kSum) value[k] = residue::plus(value[k], residue::times(residue::of(weight), value[node]));
      if (kind == Kind::kProduct) value[k] = residue::times(value[k], value[node]);
    }
  }
  std::vector<std::uint64_t> adjoint(nodes.size());
  adjoint.back() = 1;
  for (int k = nodes.size() - 1; k >= 0; --k) {
    if (nodes[k].kind == Kind::kAtom) continue;
    const auto links = nodes.links(k);
    for (const auto& link : links) {
      std::uint64_t partial = residue::of(link.weight);
      if (nodes[k].kind == Kind::kProduct) {
        for (const auto& other : links)
          partial = &other == &link ? partial : residue::times(partial, value[other.node]);
      }
      adjoint[link.node] = residue::plus(adjoint[link.node], residue::times(adjoint[k], partial));
    }
  }
  return adjoint;
}

}  // namespace

bool may_cancel(const Skeleton& nodes, const std::vector<int>& nonlinear) {
  const std::array adjoints{residual_adjoints(nodes, 0), residual_adjoints(nodes, 1)};
  std::vector<std::array<std::uint64_t, 2>> slopes(nonlinear.size());
  std::vector<char> live_atoms(nodes.size());
  for (int k = 0; k < nodes.size(); ++k) {
    live_atoms[k] = static_cast<char>(nodes[k].kind == Kind::kAtom && adjoints[0][k] != 0);
    if (nodes[k].kind != Kind::kVariable || (adjoints[0][k] == 0 && adjoints[1][k] == 0)) continue;
    const auto place = std::ranges::lower_bound(nonlinear, nodes[k].number);
    if (place == nonlinear.end() || *place != nodes[k].number) continue;
    auto& slope = slopes[place - nonlinear.begin()];
    slope = {residue::plus(slope[0], adjoints[0][k]), residue::plus(slope[1], adjoints[1][k])};
  }
  const std::vector<int> in_atoms = variables_below(nodes, std::move(live_atoms));
  for (int j = 0; j < nonlinear.size(); ++j) {
    if (slopes[j][0] == slopes[j][1] && !std::ranges::binary_search(in_atoms, nonlinear[j])) return true;
  }
  return false;
}

}  // namespace drmax
