#include "solver/subsets/chains.h"

#include "solver/expression/algebra/interval.h"

namespace drmax {
namespace {

constexpr double kCancelled = 1e-12;  // the share of their weights that two sites with equal costs may leave

}  // namespace

int Chains::child(int parent, Entry factor) {
  const auto [place, is_new] = children_.try_emplace({parent, factor.column, factor.value}, products_.size());
  if (is_new) products_.push_back({parent, factor, products_[parent].depth + 1});
  return latest_children_[{parent, factor.column}] = place->second;
}

void Chains::add(double weight, std::span<const Entry> entries, int binary) {
  int product = 0;
  for (const Entry& factor : entries) product = factor.value > 0 ? child(product, factor) : product;
  if (binary == kNone) {
    products_[product].weight += weight;
  } else if (!splits({product, binary, weight})) {
    pending_.push_back({product, binary, weight});
  }
}

bool Chains::splits(const Pending& summand) {
  const auto next = latest_children_.find({summand.product, summand.binary});
  if (next == latest_children_.end()) return false;
  const double weight = summand.weight / -std::expm1(-products_[next->second].factor.value);
  products_[summand.product].weight += weight;
  products_[next->second].weight -= weight;
  return true;
}

bool Chains::resolve(const Taker& take, const Box& box) {
  for (const Pending& summand : pending_) {
    if (splits(summand)) continue;
    child(summand.product, {summand.binary, Gain::kSure});  // it is the last of its chain
    splits(summand);
  }
  Vector weights;
  for (const Product& product : products_) {  // each is between 0 and 1
    const bool cancels = std::abs(product.weight.value()) <= kCancelled * product.weight.magnitude();
    weights.push_back(cancels ? 0 : product.weight.value());
    error_ += product.weight.above() - product.weight.value() + std::abs(product.weight.value() - weights.back()) +
              kEpsilon * product.weight.magnitude() * (16 + 4 * product.depth);
  }
  const auto is_sure = [&](Entry entry) { return entry.value == Gain::kSure && box.upper[entry.column] == 1; };
  std::vector<Entry> entries;
  for (int last = static_cast<int>(products_.size()) - 1; last >= 0; --last) {
    double weight = weights[last];
    if (weight == 0) continue;
    entries.clear();
    for (int k = last; k > 0; k = products_[k].parent) entries.push_back(products_[k].factor);
    const bool is_nested = weight < 0 && last > 0 && std::ranges::all_of(entries, is_sure);
    if (is_nested) {
      weight = 0;
      for (int k = last, e = 0; k > 0; k = products_[k].parent) {
        if (weights[k] < 0) weight += std::exchange(weights[k], 0);
        entries[e++].value = weight;
      }
    }
    if (!take(weight, entries, is_nested)) return false;
  }
  return true;
}

}  // namespace drmax
