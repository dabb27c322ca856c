// What the rules have shown of each subexpression.
#pragma once

#include <functional>
#include <vector>

#include "solver/base/box.h"
#include "solver/expression/algebra/dag.h"
#include "solver/expression/proof/sign.h"

namespace drmax {

// Facts about a function f on the box; the defaults say nothing. A sign is known only if f is defined and continuous
// inside the box. It counts kinks too: that of |x| makes the curvature positive.
struct Shape {
  Interval range = kReals;
  Sign slope;                   // of every entry of the gradient
  Sign entries;                 // of every entry of the Hessian
  Sign curvature;               // of the Hessian as a quadratic form
  Interval asymptote = kReals;  // f - lo and hi - f are log-convex, where they are finite
  double order = kInfinity;     // f keeps one sign, and |f|^(1 / order) is concave

  [[nodiscard]] Sign sign() const { return Sign::of(range); }
  [[nodiscard]] bool concave() const { return !curvature.positive; }
  [[nodiscard]] bool convex() const { return !curvature.negative; }
  [[nodiscard]] bool submodular() const { return !entries.positive; }
  [[nodiscard]] bool understood() const { return concave() || submodular(); }

  // Adds the facts of another shape of the same function.
  void narrow(const Shape& other);
};

// The shapes of the nodes of a graph, each worked out when it is first asked for.
class Shapes {
 public:
  // Finds more facts about a node that is a function of its axis alone, at a higher cost than the rules.
  using Refiner = std::function<Shape(NodeId node, const Shape& axis)>;

  Shapes(const Dag& dag, const Box& box) : dag_(dag), box_(box) {}

  // Forgets all shapes, and from now on asks `refiner` wherever the rules leave a sign open.
  void refine_with(Refiner refiner);

  Shape of(NodeId id);
  Shape of(const Link& summand);

  // For the rules, which see a node after its operands.
  const Shape& operator[](NodeId id) const { return shapes_[id]; }
  [[nodiscard]] const Dag& dag() const { return dag_; }
  [[nodiscard]] const Box& box() const { return box_; }

 private:
  enum class State : std::uint8_t { kUnseen, kDerived, kRefined };

  void derive(NodeId id);
  void refine(NodeId id);

  const Dag& dag_;
  const Box& box_;
  Refiner refiner_;
  std::vector<Shape> shapes_;
  std::vector<State> states_;
  std::vector<NodeId> pending_;
};

}  // namespace drmax
