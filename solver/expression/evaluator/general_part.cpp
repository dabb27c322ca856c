#include "solver/expression/evaluator/general_part.h"

#include <bit>

namespace drmax {
namespace {

Lanes at_rest(double value) {
  Lanes lanes{};
  lanes.value.fill(value);
  return lanes;
}

}  // namespace

GeneralPart::GeneralPart(const Dag& dag, Links summands, std::span<const int> variables, const Kernels& kernels)
    : kernels_(kernels) {
  if (summands.empty()) return;
  summand_slots_ = tape_.append(dag, summands, variables);
  weights_.resize(tape_.size());
  for (std::size_t k = 0; k < summands.size(); ++k) weights_[summand_slots_[k]] = summands[k].weight;
  variable_slots_.assign(variables.size(), -1);
  user_starts_.resize(tape_.size() + 1);
  for (int slot = 0; slot < tape_.size(); ++slot) {
    const Tape::Step& step = tape_[slot];
    if (step.op == Op::kVariable) variable_slots_[step.first] = slot;
    for (int k = 0; k < step.count; ++k) ++user_starts_[tape_.operands(step)[k]];
  }
  std::partial_sum(user_starts_.begin(), user_starts_.end(), user_starts_.begin());
  users_.resize(tape_.edges());
  for (int slot = 0; slot < tape_.size(); ++slot) {
    for (int k = 0; k < tape_[slot].count; ++k) users_[--user_starts_[tape_.operands(tape_[slot])[k]]] = slot;
  }
}

double GeneralPart::evaluate(Point x, State& state, std::span<double> gradient) const {
  grow(state.values, tape_.size());
  grow(state.partials, tape_.edges());
  state.lanes.clear();
  state.adjoints.assign(weights_.begin(), weights_.end());
  tape_.forward(x, state.values.data(), state.partials.data());
  tape_.backward(state.partials.data(), state.adjoints.data());
  const auto undefined = [&](int slot) { return slot >= 0 && std::isnan(state.adjoints[slot]); };
  if (tape_.has_dead_edges() && std::ranges::any_of(variable_slots_, undefined)) {
    state.adjoints.assign(weights_.begin(), weights_.end());
    tape_.backward_where_live(state.partials.data(), state.adjoints.data());
  }
  for (std::size_t i = 0; i < gradient.size(); ++i)
    gradient[i] += variable_slots_[i] < 0 ? 0 : state.adjoints[variable_slots_[i]];
  double value = 0;
  for (const int slot : summand_slots_) value += weights_[slot] * state.values[slot];
  return value;
}

// Carries up to kLanes probes from their variables to the sum.
class GeneralPart::Sweep {
 public:
  void run(const GeneralPart& part, State& state, std::span<Probe> probes) {
    const double* base = state.values.data();
    lanes_ = state.lanes.data();
    grow(moved_, part.tape_.size());
    grow(due_, part.tape_.size() / kWord + 1);
    start(part, probes);
    for (int word = 0; word <= part.tape_.size() / kWord; ++word) {
      for (; due_[word] != 0; due_[word] &= due_[word] - 1) {
        const int slot = word * kWord + std::countr_zero(due_[word]);
        recompute(part, slot);
        if (part.weights_[slot] != 0) collect(slot, part.weights_[slot], base[slot], probes);
        for (int k = part.user_starts_[slot]; k < part.user_starts_[slot + 1]; ++k) mark(part.users_[k], moved_[slot]);
        visited_.push_back(slot);
      }
    }
    for (const int slot : visited_) {
      moved_[slot] = 0;
      lanes_[slot] = at_rest(base[slot]);
    }
    visited_.clear();
  }

 private:
  static constexpr int kWord = 64;

  void mark(int slot, unsigned lanes) {
    moved_[slot] |= lanes;
    due_[slot / kWord] |= std::uint64_t{1} << (slot % kWord);
  }

  [[nodiscard]] bool moves(int slot, int lane) const { return (moved_[slot] >> lane & 1) != 0; }

  void start(const GeneralPart& part, std::span<const Probe> probes) {
    for (int lane = 0; lane < probes.size(); ++lane) {
      const int slot = part.variable_slots_[probes[lane].variable];
      if (slot < 0) continue;
      lanes_[slot].value[lane] = probes[lane].at;
      lanes_[slot].slope[lane] = 1;
      mark(slot, 1U << lane);
    }
  }

  void recompute(const GeneralPart& part, int slot) {
    const Tape::Step& step = part.tape_[slot];
    if (step.op == Op::kVariable) return;
    const int* from = part.tape_.operands(step);
    if (step.op == Op::kSum)
      return part.kernels_.sum(lanes_, from, step.count, part.tape_.weights(step), step.number, lanes_[slot]);
    if (step.op == Op::kMultiply) return part.kernels_.product(lanes_, from, step.count, lanes_[slot]);
    for (unsigned lanes = moved_[slot]; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      const auto operand_moves = [&](int k) { return moves(from[k], lane); };
      const auto operand = [&](int k) { return Dual{lanes_[from[k]].value[lane], lanes_[from[k]].slope[lane]}; };
      const Dual result = Tape::apply(step, operand, operand_moves);
      lanes_[slot].value[lane] = result.value;
      lanes_[slot].slope[lane] = result.slope;
    }
  }

  void collect(int slot, double weight, double base, std::span<Probe> probes) const {
    for (unsigned lanes = moved_[slot]; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      probes[lane].value += weight * (lanes_[slot].value[lane] - base);
      probes[lane].slope += weight * lanes_[slot].slope[lane];
    }
  }

  Lanes* lanes_ = nullptr;
  std::vector<std::uint8_t> moved_;  // for each slot, a bit for each lane whose variable it depends on
  std::vector<std::uint64_t> due_;   // a bit for each slot that is still to be recomputed
  std::vector<int> visited_;
};

void GeneralPart::probe(State& state, std::span<Probe> probes) const {
  for (auto slot = state.lanes.size(); slot < tape_.size(); ++slot) state.lanes.push_back(at_rest(state.values[slot]));
  thread_local Sweep sweep;
  for (std::size_t first = 0; first < probes.size(); first += kLanes) {
    sweep.run(*this, state, probes.subspan(first, std::min<std::size_t>(kLanes, probes.size() - first)));
  }
}

}  // namespace drmax
