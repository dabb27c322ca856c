#pragma once

#include <cstdint>
#include <vector>

#include "solver/bounds/node.h"
#include "solver/model/incumbent.h"

namespace drmax {

// The state of a search, or of a share of one. Every feasible point is in an open node, or has a value of at most
// `retired`, or is no better than a point of which one of these holds.
class Tree {
 public:
  Solution best;
  double retired = -kInfinity;  // the largest bound of what was set aside
  std::int64_t nodes = 0;       // that were searched

  void push(Node node);
  Node pop();  // the one with the best bound
  void retire(double bound) { retired = std::max(retired, bound); }

  [[nodiscard]] const std::vector<Node>& open() const { return heap_; }
  [[nodiscard]] double open_bound() const { return heap_.empty() ? -kInfinity : heap_.front().bound; }
  [[nodiscard]] double bound() const { return std::max(retired, open_bound()); }

  // Gives the best nodes, and a copy of the best point, to a tree of their own.
  [[nodiscard]] Tree split_off(std::size_t count);
  void absorb(Tree share);

  // Replaces x[i] by direction[i] * x[i] throughout.
  void reflect(Point direction);

 private:
  std::vector<Node> heap_;
};

}  // namespace drmax
