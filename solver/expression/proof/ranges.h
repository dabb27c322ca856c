// The ranges of a graph's nodes over a box, as the graph was written.
#pragma once

#include <optional>

#include "solver/base/box.h"
#include "solver/expression/algebra/interval.h"
#include "solver/expression/graph.h"

namespace drmax {

// Holds each value of a node in the box, both exact and as it is computed. Empty if there is none.
using Range = std::optional<Interval>;

[[nodiscard]] Range range_of(Op op, const std::vector<Range>& operands);

// Each is worked out when it is first asked for, so the graph may grow.
class Ranges {
 public:
  Ranges(const Graph& graph, Box box) : graph_(graph), box_(std::move(box)) {}

  [[nodiscard]] Range operator[](NodeId id) { return facts(id).range; }
  // Has the node a value at every point of the box, but for overflow?
  [[nodiscard]] bool is_defined(NodeId id) { return facts(id).defined; }

 private:
  struct Facts {
    Range range;
    bool defined = false;
  };

  const Facts& facts(NodeId id);
  [[nodiscard]] Facts derived(NodeId id) const;

  const Graph& graph_;
  Box box_;
  std::vector<Facts> facts_;
};

}  // namespace drmax
