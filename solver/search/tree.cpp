#include "solver/search/tree.h"

namespace drmax {
namespace {

// Among equal bounds the deeper node goes first: it is nearer to a point.
bool comes_later(const Node& a, const Node& b) { return std::tie(a.bound, a.depth) < std::tie(b.bound, b.depth); }

}  // namespace

void Tree::push(Node node) {
  heap_.push_back(std::move(node));
  std::push_heap(heap_.begin(), heap_.end(), comes_later);
}

Node Tree::pop() {
  std::pop_heap(heap_.begin(), heap_.end(), comes_later);
  Node node = std::move(heap_.back());
  heap_.pop_back();
  return node;
}

Tree Tree::split_off(std::size_t count) {
  Tree share;
  share.best = best;
  while (!heap_.empty() && share.heap_.size() < count) share.push(pop());
  return share;
}

void Tree::absorb(Tree share) {
  if (share.best.value > best.value) best = std::move(share.best);
  retire(share.retired);
  nodes += share.nodes;
  for (Node& node : share.heap_) push(std::move(node));
}

void Tree::reflect(Point direction) {
  for (int i = 0; i < best.x.size(); ++i) best.x[i] = direction[i] * best.x[i] + 0.0;
  for (Node& node : heap_) node.box.reflect(direction);
}

}  // namespace drmax
