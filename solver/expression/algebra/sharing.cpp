#include "solver/expression/algebra/sharing.h"

#include "solver/expression/algebra/id_table.h"
#include "solver/expression/operations.h"

namespace drmax {
namespace {

constexpr NodeId kNodesBetweenChecks = 1 << 16;
constexpr NodeId kLargestFirstTable = 1 << 16;  // a large formula may be mostly repetition

class SharedGraph {
 public:
  SharedGraph(const Box& box, Point direction, NodeId nodes) : known_(std::min(nodes, kLargestFirstTable)) {
    variables_.reserve(box.size());
    for (int i = 0; i < box.size(); ++i) {
      const NodeId z = box.fixed(i) ? constant(box.lower[i]) : graph_.variable(i);
      variables_.push_back(i < direction.size() && direction[i] < 0 ? apply(Op::kNegate, {{z}}) : z);
    }
  }

  // A node outside the objective may have a variable that the box lacks.
  NodeId variable(int index) { return index < variables_.size() ? variables_[index] : constant(kNaN); }

  NodeId constant(double value) {
    const NodeId id = known_.find_or_enter(mix(0, bits(value)), graph_.size(), [&](NodeId other) {
      return graph_.op(other) == Op::kConstant && bits(graph_.value(other)) == bits(value);
    });
    return id < graph_.size() ? id : graph_.constant(value);
  }

  NodeId apply(Op op, std::span<const NodeId> operands) {
    if (op == Op::kOpaque) return graph_.apply(op, operands);  // two calls may be of different functions
    const auto known = [&](NodeId id) { return graph_.op(id) == Op::kConstant; };
    if (std::ranges::all_of(operands, known)) return fold(op, operands);
    auto hash = static_cast<std::uint64_t>(op);
    for (const NodeId operand : operands) hash = mix(hash, operand);
    const NodeId id = known_.find_or_enter(hash, graph_.size(), [&](NodeId other) {
      const auto others = graph_.operands(other);
      return graph_.op(other) == op && std::ranges::equal(others, operands, [](NodeId a, NodeId b) { return a == b; });
    });
    return id < graph_.size() ? id : graph_.apply(op, operands);
  }

  Graph release() { return std::move(graph_); }

 private:
  NodeId fold(Op op, std::span<const NodeId> operands) {
    Vector values;
    for (const NodeId operand : operands) values.push_back(graph_.value(operand));
    return constant(compute(op, values));
  }

  Graph graph_;
  IdTable known_;
  std::vector<NodeId> variables_;
};

}  // namespace

Formula share_subexpressions(const Formula& formula, const Box& box, Point direction, const Limits& limits) {
  const Graph& graph = formula.graph;
  SharedGraph shared(box, direction, formula.root);
  std::vector<NodeId> image(formula.root + 1);
  std::vector<NodeId> mapped;
  for (NodeId id = 0; id <= formula.root; ++id) {
    if (id % kNodesBetweenChecks == 0) limits.check();
    const Op op = graph.op(id);
    if (op == Op::kConstant) {
      image[id] = shared.constant(graph.value(id));
    } else if (op == Op::kVariable) {
      image[id] = shared.variable(graph.index(id));
    } else {
      const auto operands = graph.operands(id);
      if (mapped.size() < operands.size()) mapped.resize(operands.size());
      std::ranges::transform(operands, mapped.begin(), [&](NodeId operand) { return image[operand]; });
      image[id] = shared.apply(op, std::span(mapped).first(operands.size()));
    }
  }
  return {shared.release(), image.back()};
}

}  // namespace drmax
