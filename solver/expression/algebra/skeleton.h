#pragma once

#include "solver/base/numbers.h"
#include "solver/expression/graph.h"

namespace drmax {

// The nodes below a root, operands first, seen as a polynomial in variables and atoms.
class Skeleton {
 public:
  enum class Kind : std::uint8_t { kConstant, kVariable, kSum, kProduct, kAtom };
  struct Link {
    int node;
    double weight;
  };
  struct Node {
    Kind kind;
    int first;
    int last;
    double number;  // a constant's value, or a variable's index
  };

  Skeleton(const Graph& graph, NodeId root);

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  const Node& operator[](int k) const { return nodes_[k]; }
  [[nodiscard]] std::span<const Link> links(int k) const {
    return std::span(links_).subspan(nodes_[k].first, nodes_[k].last - nodes_[k].first);
  }

 private:
  void add(const Graph& graph, NodeId id);
  void fold_if_constant(Node& node);
  Kind relink(Op op, int first);
  Kind power(int first, int exponent);

  std::vector<int> position_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  Vector values_;  // of the operands in hand; NaN unless constant
};

// The variables at or below the marked nodes, ascending.
[[nodiscard]] std::vector<int> variables_below(const Skeleton& nodes, std::vector<char> marked);

}  // namespace drmax
