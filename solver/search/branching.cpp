#include "solver/search/branching.h"

namespace drmax {
namespace {

bool can_split(const Model& model, const Box& box, int i) {
  if (model.integer[i]) return !box.fixed(i);
  return !model.linear[i] && box.width(i) > 1e-11 * box.magnitude(i) + 1e-40 * model.box.width(i);
}

// The paper measures widths as they are. We measure them against the root's, so that units do not matter.
std::optional<Split> widest(const Setting& setting, const Box& box) {
  const Model& model = setting.model;
  std::optional<Split> best;
  double widest = 0;
  for (int i = 0; i < model.size(); ++i) {
    if (!can_split(model, box, i) || !box.bounded(i)) continue;
    const bool as_is = setting.options.algorithm == Method::kSbb || !model.box.bounded(i);
    const double width = as_is ? box.width(i) : box.width(i) / model.box.width(i);
    if (width > widest) std::tie(widest, best) = std::pair(width, Split{i, box.middle(i)});
  }
  return best;
}

Node with_range(Node node, int i, double lower, double upper) {
  node.box.lower[i] = lower;
  node.box.upper[i] = upper;
  return node;
}

std::vector<Node> at_each_end(const Model& model, const Node& node, int i) {
  std::vector<Node> children;
  for (const double end : {model.declared.lower[i], model.declared.upper[i]}) {
    if (node.box.clamp(i, end) == end) children.push_back(with_range(node, i, end, end));
  }
  return children;
}

}  // namespace

std::vector<Node> branch(const Setting& setting, const Dominance& dominance, Node node,
                         std::optional<Split> suggested) {
  const Model& model = setting.model;
  if (setting.options.algorithm == Method::kExact || setting.options.algorithm == Method::kEnvelope) return {};
  const auto at_ends = [&](int i) { return !node.at_ends.empty() && node.at_ends[i] && !node.box.fixed(i); };
  const bool usable = suggested && (at_ends(suggested->variable) || can_split(model, node.box, suggested->variable));
  const std::optional<Split> split = usable ? suggested : widest(setting, node.box);
  if (!split) return {};
  ++node.depth;
  const int i = split->variable;
  if (at_ends(i)) return at_each_end(model, node, i);
  if (const std::vector<int> rivals = dominance.free_rivals(node, i); !rivals.empty()) {
    // The variable is at one of its declared ends, or else its rivals are.
    std::vector<Node> children = at_each_end(model, node, i);
    if (dominance.send_to_ends(node, rivals)) children.push_back(std::move(node));
    return children;
  }
  const double lower = node.box.lower[i];
  const double upper = node.box.upper[i];
  const double margin = (upper - lower) / 100;
  const double at = model.integer[i] ? std::clamp(std::floor(split->at), lower, upper - 1)
                                     : std::clamp(split->at, lower + margin, upper - margin);
  if (model.integer[i] && at + 1 == at) return {};
  std::vector<Node> children{with_range(node, i, lower, at)};
  children.push_back(with_range(std::move(node), i, model.integer[i] ? at + 1 : at, upper));
  return children;
}

}  // namespace drmax
