#include "solver/expression/evaluator/curves.h"

namespace drmax {

Curves::Curve Curves::recognise(const Dag& dag, NodeId id) {
  // Reads a node as a line in another, which it returns.
  const auto peel = [&](NodeId node, Line& line) {
    if (dag[node].op != Op::kSum || dag[node].count != 1) return node;
    line = {dag.offset(node), dag.links(node)[0].weight};
    return dag.operand(node);
  };
  const auto is_line = [&](NodeId node, Line& line) { return dag[peel(node, line)].op == Op::kVariable; };
  Curve curve;
  const NodeId core = peel(id, curve.outer);
  const Op op = curve.op = dag[core].op;
  curve.exponent = dag[core].number;
  if (op == Op::kVariable) {
    curve.kind = Kind::kLine;
    curve.inner = curve.outer;
  } else if (op == Op::kDivide && is_line(dag.operand(core, 0), curve.inner) &&
             is_line(dag.operand(core, 1), curve.divisor)) {
    curve.kind = Kind::kFraction;
  } else if (is_elementary(op) && is_line(dag.operand(core), curve.inner)) {
    curve.kind = op == Op::kExp                                 ? Kind::kExp
                 : op == Op::kFixedPower && curve.exponent == 2 ? Kind::kSquare
                                                                : Kind::kElementary;
  }
  return curve;
}

Curves::Curves(const Dag& dag, std::span<const NodeId> nodes, std::span<const int> variables) {
  curves_.reserve(nodes.size());
  starts_.reserve(variables.size() + 1);
  std::vector<Link> roots;
  for (int i = 0; i < variables.size(); ++i) {
    starts_.push_back({slots(), size()});
    for (roots.clear(); size() < nodes.size() && dag[nodes[size()]].variable == variables[i];) {
      const NodeId id = nodes[size()];
      curves_.push_back(recognise(dag, id));
      curves_.back().position = i;
      if (curves_.back().kind == Kind::kTaped) roots.push_back({id});
    }
    if (roots.empty()) continue;
    taped_.push_back(i);
    const std::vector<int> root_slots = tape_.append(dag, roots, variables);
    for (int c = starts_.back().curve, k = 0; c < size(); ++c) {
      if (curves_[c].kind == Kind::kTaped) curves_[c].slot = root_slots[k++];
    }
  }
  starts_.push_back({slots(), size()});
}

}  // namespace drmax
