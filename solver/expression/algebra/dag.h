// Expressions in a normal form, in which equal subexpressions are one node.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/base/numbers.h"
#include "solver/expression/algebra/id_table.h"
#include "solver/expression/graph.h"

namespace drmax {

// An operand. The weight is 1, except in a sum.
struct Link {
  NodeId node = 0;
  double weight = 1;
  bool operator==(const Link&) const = default;
};
using Links = std::span<const Link>;

// constant + the sum of weight * node
struct Combination {
  double constant = 0;
  std::vector<Link> links;
};

struct Power {
  NodeId base = 0;
  double exponent = 1;
};

// The operations are those of a Graph, without kNegate, kSubtract and kSqrt, and with these changes:
//
//   kSum         the sum of weight * operand, plus number: always computed in that order
//   kMultiply    any number of operands; those that depend on the same single variable form one
//   kFixedPower  operand ^ number
//   kXLogX       u log u, which is 0 at 0
//   kTable       the multilinear extension of a table that is supermodular, and 0 on sets of at most one member
//
// A simplified node equals what was asked for wherever that is defined, up to the rounding of folded constants.
// Operands have smaller ids than their node. References and spans are valid until the next node is added.
class Dag {
 public:
  static constexpr int kNone = -1;
  static constexpr int kSeveral = -2;
  static constexpr int kHighDegree = 100;

  struct Node {
    Op op = Op::kConstant;
    bool opaque = false;   // is there a kOpaque at or below it?
    bool chooses = false;  // is there a kIf, kMin or kMax?
    int degree = 0;        // as a polynomial; kHighDegree if it is none
    int variable = kNone;  // the only variable below it, or kNone, or kSeveral
    NodeId axis = kNone;   // the lowest node of which it is a function by a chain of one-argument steps; may be itself
    int first = 0;
    int count = 0;
    double number = 0;
    Link self;

    [[nodiscard]] bool univariate() const { return variable >= 0; }
  };

  // `nodes` is the size of the formula to come. Nested sums and products are flattened only until a few times that many
  // operands have been copied. The variables marked in `binary` are 0 or 1, so their powers are themselves.
  explicit Dag(NodeId nodes, std::vector<bool> binary = {});

  NodeId constant(double value) { return verbatim(Op::kConstant, value, {}); }
  NodeId variable(int index) { return verbatim(Op::kVariable, index, {}); }
  NodeId sum(double constant, Links summands);
  NodeId sum(const Combination& combination) { return sum(combination.constant, combination.links); }
  NodeId flat_sum(Links summands);  // opens the sums among them, whatever the work
  NodeId affine(double constant, double weight, NodeId node) { return sum(constant, {{{node, weight}}}); }
  NodeId product(std::vector<Power> factors);
  NodeId apply(Op op, NodeId operand);              // an elementary function
  NodeId with_operands(NodeId id, Links operands);  // the same operation on others
  NodeId table(Vector values, Links operands);
  NodeId verbatim(Op op, double number, Links operands);  // not simplified

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(nodes_.size()); }
  const Node& operator[](NodeId id) const { return nodes_[id]; }
  [[nodiscard]] Links links(NodeId id) const {
    return {links_.data() + nodes_[id].first, std::size_t(nodes_[id].count)};
  }
  [[nodiscard]] NodeId operand(NodeId id, int k = 0) const { return links_[nodes_[id].first + k].node; }
  [[nodiscard]] const Vector& table_of(NodeId id) const { return tables_[static_cast<int>(nodes_[id].number)]; }

  // Any node, read as offset + the sum of its summands.
  [[nodiscard]] double offset(NodeId id) const;
  [[nodiscard]] Links summands(NodeId id) const;

  // The r for which the summands of u are r times those of v, to rounding.
  [[nodiscard]] std::optional<double> proportion(NodeId u, NodeId v) const;

  // Is it a product or table whose operands each depend on one variable of their own?
  [[nodiscard]] bool separable(NodeId id) const;

  // The nodes at or below the roots, ascending. Nothing is sought below `leaf`.
  [[nodiscard]] std::vector<NodeId> below(Links roots, NodeId leaf = kNone) const;

  // The variables of a node, ascending. The number of operands visited is added to `work`.
  [[nodiscard]] std::vector<int> support(NodeId id, std::int64_t* work = nullptr) const;

 private:
  bool may_flatten(NodeId id) { return (work_ -= nodes_[id].count) >= 0 || nodes_[id].count == 1; }
  void describe(Node& node) const;
  double unpack(std::vector<Power>& factors);
  double fuse(std::span<Power> group);
  NodeId raise(const Power& power);
  NodeId multiply(Links factors);

  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::vector<Vector> tables_;
  IdTable known_;
  std::int64_t work_;
  std::vector<bool> binary_;
};

}  // namespace drmax
