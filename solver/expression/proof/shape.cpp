#include "solver/expression/proof/shape.h"

#include "solver/expression/proof/rules.h"

namespace drmax {

void Shape::narrow(const Shape& other) {
  range = meet(range, other.range);
  slope.narrow(other.slope);
  entries.narrow(other.entries);
  curvature.narrow(other.curvature);
  asymptote = meet(asymptote, other.asymptote);
  order = std::min(order, other.order);
}

void Shapes::refine_with(Refiner refiner) {
  refiner_ = std::move(refiner);
  shapes_.clear();
  states_.clear();
}

Shape Shapes::of(NodeId id) {
  if (id >= shapes_.size()) {
    shapes_.resize(dag_.size());
    states_.resize(dag_.size(), State::kUnseen);
  }
  if (states_[id] == State::kUnseen) pending_.push_back(id);
  while (!pending_.empty()) {
    const NodeId top = pending_.back();
    const std::size_t before = pending_.size();
    if (states_[top] == State::kUnseen) {
      for (const Link& link : dag_.links(top)) {
        if (states_[link.node] == State::kUnseen) pending_.push_back(link.node);
      }
      if (pending_.size() > before) continue;
      derive(top);
    }
    pending_.pop_back();
  }
  refine(id);
  return shapes_[id];
}

Shape Shapes::of(const Link& summand) { return scaled(of(summand.node), summand.weight); }

void Shapes::derive(NodeId id) {
  if (refiner_ && dag_[id].axis == id) {
    for (const Link& link : dag_.links(id)) refine(link.node);
  }
  for (const Rule rule : kRules) rule(*this, id, shapes_[id]);
  states_[id] = State::kDerived;
}

void Shapes::refine(NodeId id) {
  const NodeId axis = dag_[id].axis;
  if (!refiner_ || states_[id] == State::kRefined || axis == id || axis == Dag::kNone) return;
  Shape& shape = shapes_[id];
  if (!shape.curvature.known() || !shape.slope.known() || !shape.sign().known()) {
    shape.narrow(refiner_(id, shapes_[axis]));
  }
  states_[id] = State::kRefined;
}

}  // namespace drmax
