#include "solver/expression/substitution.h"

#include <algorithm>
#include <utility>

namespace drmax {

NodeId Substitution::operator()(NodeId root) {
  std::vector<NodeId> images;
  for (std::vector<NodeId> path{root}; !path.empty();) {
    const NodeId id = path.back();
    const std::size_t depth = path.size();
    if (!of_node_.contains(id)) {
      images.clear();
      for (const NodeId operand : graph_.operands(id)) {
        const auto known = of_node_.find(operand);
        known == of_node_.end() ? path.push_back(operand) : images.push_back(known->second);
      }
      if (path.size() > depth) continue;
      const auto variable = graph_.op(id) == Op::kVariable ? of_variable_.find(graph_.index(id)) : of_variable_.end();
      of_node_[id] = variable != of_variable_.end()                    ? variable->second
                     : std::ranges::equal(images, graph_.operands(id)) ? id
                                                                       : graph_.copy(graph_, id, images);
    }
    path.pop_back();
  }
  return of_node_[root];
}

LinearForm Substitution::operator()(LinearForm form) {
  for (const auto& [node, weight] : std::exchange(form.atoms, {})) {
    const NodeId image = (*this)(node);
    form.add(image == node ? LinearForm{0, {}, {{node, 1}}} : flattened(graph_, image), weight);
  }
  return form;
}

}  // namespace drmax
