#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

#include "solver/expression/graph.h"

namespace drmax::nl {

// Adds nodes to a graph, folds constants, and gives equal subexpressions one node. Modelling systems write a repeated
// factor out each time, so this often shrinks a large file fiftyfold, and all later work with it.
class GraphBuilder {
 public:
  explicit GraphBuilder(Graph& graph) : graph_(graph), slots_(64) {}

  [[nodiscard]] const Graph& graph() const { return graph_; }

  NodeId constant(double value);
  NodeId variable(int index);
  NodeId apply(Op op, std::span<const NodeId> operands);
  NodeId apply(Op op, std::initializer_list<NodeId> operands) { return apply(op, {operands.begin(), operands.size()}); }

  // ASL evaluates a shared node even where no branch needs it, and there it may be undefined. So operations are
  // not shared between these two calls, which may nest.
  void enter_conditional() { ++conditionals_; }
  void leave_conditional() { --conditionals_; }
  [[nodiscard]] bool may_share() const { return conditionals_ == 0; }

  [[nodiscard]] std::int64_t operand_count() const { return operand_count_; }

 private:
  struct Slot {
    std::uint32_t hash = 0;
    NodeId node = -1;
  };

  NodeId add(Op op, std::span<const NodeId> operands);
  template <typename Matches, typename Make>
  NodeId find_or_make(std::uint64_t key, Matches matches, Make make);
  void grow();

  Graph& graph_;
  std::vector<Slot> slots_;  // a hash table, at most half full
  std::size_t used_slots_ = 0;
  std::vector<NodeId> first_users_;
  std::vector<NodeId> variables_;
  int conditionals_ = 0;
  std::int64_t operand_count_ = 0;
};

}  // namespace drmax::nl
