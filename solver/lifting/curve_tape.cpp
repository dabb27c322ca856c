#include "solver/lifting/curve_tape.h"

#include "solver/base/indices.h"

namespace drmax {

Step step_of(const Dag& dag, NodeId id) {
  Step step{dag[id].op, dag[id].number};
  for (const Link& link : step.op == Op::kSum ? dag.links(id) : Links()) step.weights.push_back(link.weight);
  if (step.op == Op::kSum && step.weights.empty()) step.op = Op::kConstant;
  const bool is_known = std::isfinite(step.number) && all_finite(step.weights) && step.op != Op::kTable;
  return is_known ? step : Step{};
}

CurveTape::CurveTape(const Dag& dag, NodeId id, double scale, double offset) {
  const NodeId axis = dag[id].axis;
  std::vector<NodeId> nodes = dag.below({{{id}}}, axis);
  std::erase(nodes, axis);
  if (scale != 1 || offset != 0) lines_.push_back({{Op::kSum, offset, {scale}}, {0}});
  const auto of_axis = static_cast<int>(lines_.size());
  int curved = 0;
  for (const NodeId node : nodes) {
    Line line{step_of(dag, node), {}};
    for (const Link& link : dag.links(node)) {
      line.operands.push_back(link.node == axis ? of_axis : of_axis + 1 + place_in(nodes, link.node));
    }
    const Op op = line.step.op;
    curved += is_elementary(op) ? 1 : line.operands.size() <= 1 ? 0 : 2;
    has_jumps_ = has_jumps_ || jumps(op) || op == Op::kIf || op == Op::kPower || op == Op::kAtan2;
    lines_.push_back(std::move(line));
  }
  is_simple_ = curved <= 1;
  for (const auto& [step, operands] : lines_) {
    key_ = key_with(key_with(key_, static_cast<std::uint64_t>(step.op)), bits(step.number));
    for (const double weight : step.weights) key_ = key_with(key_, bits(weight));
    for (const int operand : operands) key_ = key_with(key_, operand + 1);
  }
}

Dual CurveTape::at(double t) const {
  thread_local std::vector<Dual> duals;
  thread_local std::vector<Dual> operands;
  duals.assign(1, {t, 1});
  for (const Line& line : lines_) {
    operands.clear();
    for (const int k : line.operands) operands.push_back(duals[k]);
    duals.push_back(dual_of(line.step, operands));
  }
  return duals.back();
}

void CurveTape::sweep(Interval t, bool with_derivatives, std::vector<Jet>& jets) const {
  thread_local std::vector<Jet> operands;
  jets.assign(1, with_derivatives ? Jet{t, 1, 0, true} : Jet{.value = t});
  for (const Line& line : lines_) {
    operands.clear();
    for (const int k : line.operands) operands.push_back(jets[k]);
    jets.push_back(jet_of(line.step, operands));
  }
}

Jet CurveTape::over(Interval t, bool with_derivatives) const {
  thread_local std::vector<Jet> jets;
  sweep(t, with_derivatives, jets);
  Jet result = jets.back();
  // At a point, an infinite slope times a value of 0 may be anything, as in sqrt(t) * sqrt(t + t^2).
  const auto is_steep = [](const Jet& jet) { return !jet.empty && !jet.first.bounded(); };
  if (t.lo == t.hi && std::ranges::any_of(jets, is_steep)) result.first = result.second = kReals;
  return result;
}

Interval CurveTape::preimage(Interval t, Interval result) const {
  thread_local std::vector<Jet> jets;
  thread_local std::vector<Interval> operands;
  sweep(t, false, jets);
  std::vector<bool> is_needed(jets.size());
  is_needed.back() = true;
  jets.back().value = meet(jets.back().value, result);
  for (auto k = std::ssize(lines_); k > 0; --k) {
    if (!is_needed[k]) continue;
    if (jets[k].empty || is_empty(jets[k].value)) return kNothing;
    const auto& [step, places] = lines_[k - 1];
    operands.clear();
    for (const int place : places) operands.push_back(jets[place].value);
    narrow_operands(step, jets[k].value, operands);
    for (std::size_t j = 0; j < places.size(); ++j) {
      if (!is_evaluated(step.op, j, operands[0])) continue;
      is_needed[places[j]] = true;
      jets[places[j]].value = meet(jets[places[j]].value, operands[j]);
      if (is_empty(jets[places[j]].value)) return kNothing;
    }
  }
  return jets[0].value;
}

}  // namespace drmax
