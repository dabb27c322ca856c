#include "solver/expression/evaluator/separable_part.h"

#include <utility>

namespace drmax {
namespace {

constexpr std::size_t kEntriesPerPair = 12;  // a matrix with no more entries than this for each pair beats the list

int padded(std::size_t count) { return static_cast<int>((count + kLanes - 1) / kLanes * kLanes); }

}  // namespace

SeparablePart::SeparablePart(const Dag& dag, Links summands, std::span<const int> variables, const Kernels& kernels)
    : kernels_(kernels) {
  thread_local std::vector<int> curve_of;  // by node; -1 between calls
  if (curve_of.size() < dag.size()) curve_of.resize(dag.size(), -1);
  std::vector<NodeId> curves;
  for (const Link& summand : summands) {
    for (const Link& curve : dag[summand.node].univariate() ? Links(&summand, 1) : dag.links(summand.node)) {
      if (std::exchange(curve_of[curve.node], 0) < 0) curves.push_back(curve.node);
    }
  }
  std::ranges::sort(curves, {}, [&](NodeId id) { return std::pair(dag[id].variable, id); });
  curves_ = Curves(dag, curves, variables);
  for (int c = 0; c < curves.size(); ++c) curve_of[curves[c]] = c;
  linear_.resize(curves.size());
  for (const auto& [id, weight] : summands) {
    const Dag::Node& node = dag[id];
    if (node.univariate()) {
      linear_[curve_of[id]] = weight;
      summed_.push_back(curve_of[id]);
    } else if (node.op == Op::kMultiply && node.count == 2) {
      pairs_.push_back({curve_of[dag.operand(id, 0)], curve_of[dag.operand(id, 1)], weight});
    } else {
      const bool table = node.op == Op::kTable;
      (table ? tables_ : products_).push_back({static_cast<int>(factors_.size()), node.count, weight});
      for (const Link& link : dag.links(id)) factors_.push_back(curve_of[link.node]);
      if (table) table_values_.push_back(dag.table_of(id));
      scratch_size_ = std::max(scratch_size_, 2 * node.count + (table ? 2 * table_values_.back().size() : 0));
    }
  }
  for (const NodeId id : curves) curve_of[id] = -1;
  store_pairs_densely();
}

void SeparablePart::store_pairs_densely() {
  if (pairs_.size() < kLanes) return;
  std::vector<int> row(linear_.size(), -1);
  for (const Pair& pair : pairs_) {
    for (const int curve : {pair.first, pair.second}) {
      if (row[curve] >= 0) continue;
      row[curve] = static_cast<int>(paired_.size());
      paired_.push_back(curve);
    }
  }
  const std::size_t width = padded(paired_.size());
  if (paired_.size() * width > kEntriesPerPair * pairs_.size()) return paired_.clear();
  matrix_.resize(paired_.size() * width);
  for (const auto& [first, second, weight] : pairs_) {
    matrix_[row[first] * width + row[second]] += weight;
    matrix_[row[second] * width + row[first]] += weight;
  }
  pairs_ = {};
  scratch_size_ = std::max(scratch_size_, 2 * width);
}

double SeparablePart::add_pairs(State& state) const {
  const double* y = state.curves.data();
  double* partials = state.partials.data();
  double value = 0;
  for (const auto& [first, second, weight] : pairs_) {
    const double by_first = weight * y[second];
    partials[first] += by_first;
    partials[second] += weight * y[first];
    value += by_first * y[first];
  }
  if (matrix_.empty()) return value;
  const int count = static_cast<int>(paired_.size());
  double* gathered = state.scratch.data();
  double* combined = gathered + padded(count);
  for (int k = 0; k < count; ++k) gathered[k] = y[paired_[k]];
  kernels_.combine_rows(matrix_.data(), gathered, count, padded(count), combined);
  for (int k = 0; k < count; ++k) {
    partials[paired_[k]] += combined[k];
    value += combined[k] * gathered[k];
  }
  return value / 2;
}

double SeparablePart::add_products(State& state) const {
  const double* y = state.curves.data();
  double* partials = state.partials.data();
  double* before = state.scratch.data();
  double value = 0;
  for (const auto& [first, count, weight] : products_) {
    const int* factors = factors_.data() + first;
    double product = weight;
    for (int k = 0; k < count; product *= y[factors[k++]]) before[k] = product;
    double after = 1;
    for (int k = count - 1; k >= 0; after *= y[factors[k--]]) partials[factors[k]] += before[k] * after;
    value += product;
  }
  return value;
}

double SeparablePart::add_tables(State& state) const {
  double value = 0;
  for (std::size_t t = 0; t < tables_.size(); ++t) {
    const auto& [first, count, weight] = tables_[t];
    double* q = state.scratch.data() + 2 * table_values_[t].size();
    double* gradient = q + count;
    for (int k = 0; k < count; ++k) q[k] = state.curves[factors_[first + k]];
    value += weight * kernels_.fold(table_values_[t].data(), count, q, gradient, state.scratch.data());
    for (int k = 0; k < count; ++k) state.partials[factors_[first + k]] += weight * gradient[k];
  }
  return value;
}

double SeparablePart::evaluate(Point x, State& state, std::span<double> gradient) const {
  if (state.curves.size() < linear_.size()) {
    for (Vector* buffer : {&state.curves, &state.slopes, &state.partials}) buffer->resize(linear_.size());
  }
  grow(state.slots, curves_.slots());
  grow(state.scratch, scratch_size_);
  curves_.evaluate(x, state.curves.data(), state.slopes.data(), state.slots.data());
  std::ranges::copy(linear_, state.partials.begin());
  double value = 0;
  for (const int c : summed_) value += linear_[c] * state.curves[c];
  value += add_pairs(state);
  if (!products_.empty()) value += add_products(state);
  if (!tables_.empty()) value += add_tables(state);
  std::ranges::fill(gradient, 0);
  for (int c = 0; c < curves_.size(); ++c) gradient[curves_.position(c)] += state.partials[c] * state.slopes[c];
  return value;
}

void SeparablePart::probe(State& state, std::span<Probe> probes) const {
  for (Probe& probe : probes) {
    Dual change;
    curves_.evaluate(probe.variable, probe.at, state.slots.data(), [&](int c, Dual curve) {
      change.value += state.partials[c] * (curve.value - state.curves[c]);
      change.slope += state.partials[c] * curve.slope;
    });
    probe.value = change.value;
    probe.slope = change.slope;
  }
}

}  // namespace drmax
