#include "solver/expression/evaluator/written.h"

#include "solver/expression/operations.h"

namespace drmax {
namespace {

constexpr std::size_t kShortSum = 8;  // a longer one is updated by the changes of its summands

}  // namespace

bool WrittenFormula::can_evaluate(const Formula& formula) {
  for (NodeId id = 0; id < formula.graph.size(); ++id) {
    if (formula.graph.op(id) == Op::kOpaque) return false;
  }
  return true;
}

WrittenFormula::WrittenFormula(const Formula& formula, Point x)
    : formula_(formula), variables_(static_cast<int>(x.size())), used_(formula.used_nodes()), values_(used_.size()) {
  const Graph& graph = formula.graph;
  for (NodeId id = 0; id < graph.size(); ++id) {
    if (!used_[id]) continue;
    const Op op = graph.op(id);
    values_[id] = op == Op::kConstant ? graph.value(id) : op == Op::kVariable ? x[graph.index(id)] : computed(id);
  }
  size_ = std::exchange(work_, 0);
}

double WrittenFormula::computed(NodeId id) {
  operands_.clear();
  for (const NodeId operand : formula_.graph.operands(id)) operands_.push_back(values_[operand]);
  work_ += static_cast<double>(operands_.size());
  const double value = compute(formula_.graph.op(id), operands_);
  return std::isfinite(value) ? value : kNaN;
}

double WrittenFormula::value() const {
  const auto has_value = [&](NodeId id) { return std::isfinite(values_[id]); };
  return std::ranges::all_of(formula_.reported, has_value) ? values_[formula_.root] : kNaN;
}

void WrittenFormula::link_users() {
  const Graph& graph = formula_.graph;
  const auto for_each_link = [&](const auto& link) {
    for (NodeId id = 0; id < graph.size(); ++id) {
      if (!used_[id]) continue;
      if (graph.op(id) == Op::kVariable) link(graph.index(id), id);
      for (const NodeId operand : graph.operands(id)) link(variables_ + operand, id);
    }
  };
  user_starts_.resize(variables_ + graph.size() + 1);
  for_each_link([&](int entry, NodeId) { ++user_starts_[entry]; });
  std::partial_sum(user_starts_.begin(), user_starts_.end(), user_starts_.begin());
  users_.resize(user_starts_.back());
  for_each_link([&](int entry, NodeId user) { users_[--user_starts_[entry]] = user; });
  changes_.resize(graph.size());
  is_due_.resize(graph.size());
}

double WrittenFormula::propagate(int i, double to) {
  if (user_starts_.empty()) link_users();
  const Graph& graph = formula_.graph;
  const auto tell_users = [&](int entry, double change) {
    for (int k = user_starts_[entry]; k < user_starts_[entry + 1]; ++k) {
      changes_[users_[k]] += change;
      if (!is_due_[users_[k]]) due_.push(users_[k]);
      is_due_[users_[k]] = true;
    }
    work_ += user_starts_[entry + 1] - user_starts_[entry];
  };
  double gain = 0;
  changed_.clear();
  for (tell_users(i, 0); !due_.empty();) {
    const NodeId id = due_.top();
    due_.pop();
    is_due_[id] = false;
    double change = std::exchange(changes_[id], 0);
    double value = values_[id] + change;
    if (graph.op(id) != Op::kSum || graph.operands(id).size() <= kShortSum || !std::isfinite(value)) {
      value = graph.op(id) == Op::kVariable ? to : computed(id);
      change = value - values_[id];
    }
    if (change == 0) continue;
    if (id == formula_.root) gain = change;
    changed_.emplace_back(id, std::exchange(values_[id], value));
    tell_users(variables_ + id, change);
  }
  return std::isnan(value()) ? kNaN : gain;
}

double WrittenFormula::gain(int i, double to) {
  const double gain = propagate(i, to);
  for (const auto& [id, value] : changed_) values_[id] = value;
  return gain;
}

void WrittenFormula::move(int i, double to) { propagate(i, to); }

}  // namespace drmax
