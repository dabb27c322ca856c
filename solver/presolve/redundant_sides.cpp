// To drop a side is to relax the problem, and the last check sees the user's rows. So no bound rests on this file.
#include <map>
#include <set>

#include "solver/expression/excerpt.h"
#include "solver/expression/proof/ranges.h"
#include "solver/model/rows.h"
#include "solver/presolve/reductions.h"

namespace drmax {
namespace {

constexpr std::size_t kMostInnerNodes = 32;
constexpr std::size_t kMostLeaves = 4;
constexpr double kNegligibleExcess = 1e-12;  // of the range's size

// Intervals cannot see that p - p q(s) is between 0 and s, as in a chain that passes on a chance. So an expression is
// opened down to its variables and to all but the latest of its named values. If it is linear in such a leaf, or the
// leaf is binary, only the two ends of that leaf's range need a look.
class Corners {
 public:
  Corners(Workpiece& work, Ranges& ranges, const std::vector<bool>& named, const LinearForm& body, NodeId root)
      : work_(work), graph_(work.graph()), ranges_(ranges), root_(root) {
    const auto is_named = [&](NodeId id) { return id < named.size() && named[id]; };
    NodeId latest = root;
    for (const Entry& atom : body.atoms) latest = is_named(atom.column) ? atom.column : latest;
    for (std::vector<NodeId> pending{root}; !pending.empty() && is_small();) {
      const NodeId id = pending.back();
      pending.pop_back();
      if (graph_.op(id) == Op::kVariable || (is_named(id) && id != latest && id != root)) {
        leaves_.emplace(key(id), id);
      } else if (inner_.insert(id).second) {
        pending.insert(pending.end(), graph_.operands(id).begin(), graph_.operands(id).end());
      }
    }
  }

  [[nodiscard]] Interval range() {
    if (!is_small()) return kReals;
    std::map<int, Range> values;
    std::vector<std::pair<int, Interval>> ends;
    for (const auto& [leaf, id] : leaves_) {
      const Interval whole = ranges_[id].value_or(kReals);
      values[leaf] = whole;
      const bool binary = leaf < 0 && work_.is_whole(~leaf) && work_.box().spans_one_step(~leaf);
      if (whole.bounded() && (binary || degree_in(leaf) <= 1)) ends.emplace_back(leaf, whole);
    }
    Interval all{kInfinity, -kInfinity};
    for (unsigned corner = 0; corner < 1U << ends.size(); ++corner) {
      for (int k = 0; k < ends.size(); ++k)
        values[ends[k].first] = (corner >> k & 1) != 0 ? ends[k].second.hi : ends[k].second.lo;
      all = hull(all, range_with(values));
    }
    return all;
  }

 private:
  [[nodiscard]] bool is_small() const { return inner_.size() <= kMostInnerNodes && leaves_.size() <= kMostLeaves; }
  // A variable may have several nodes.
  [[nodiscard]] int key(NodeId id) const { return graph_.op(id) == Op::kVariable ? ~graph_.index(id) : id; }

  // 2 stands for any higher degree, and for no polynomial.
  [[nodiscard]] int degree_in(int leaf) const {
    std::map<int, int> degrees{{leaf, 1}};
    for (const NodeId id : inner_) {
      const Op op = graph_.op(id);
      const bool adds = op == Op::kSum || op == Op::kSubtract || op == Op::kNegate;
      int degree = 0;
      for (const NodeId operand : graph_.operands(id)) {
        const int own = degrees[key(operand)];
        degree = op == Op::kMultiply ? degree + own : std::max(degree, adds ? own : 2 * own);
      }
      degrees[id] = std::min(degree, 2);
    }
    return degrees[key(root_)];
  }

  Interval range_with(std::map<int, Range>& values) {
    std::vector<Range> operands;
    for (const NodeId id : inner_) {
      operands.clear();
      for (const NodeId operand : graph_.operands(id)) operands.push_back(values[key(operand)]);
      values[id] = operands.empty() ? ranges_[id] : range_of(graph_.op(id), operands);
    }
    return values[key(root_)].value_or(kReals);
  }

  Workpiece& work_;
  const Graph& graph_;
  Ranges& ranges_;
  NodeId root_;
  std::set<NodeId> inner_;
  std::map<int, NodeId> leaves_;
};

void drop_sides_beyond(Interval range, double feastol, Row& row) {
  const double slack = range.bounded() ? std::min(feastol / 100, kNegligibleExcess * range.magnitude()) : 0;
  if (range.lo >= row.lower - slack) row.lower = -kInfinity;
  if (range.hi <= row.upper + slack) row.upper = kInfinity;
}

// Of what may have no value, the objective reports that which no function of the problem holds any more. A call is
// left to the last check, since it may cost more than all the rest.
void report_doubtful(Workpiece& work, std::span<const NodeId> doubtful) {
  Formula& formula = work.own_formula();
  std::vector<NodeId> roots{formula.root};
  for (const std::vector<Entry>& atoms : work.atoms) {
    for (const Entry& atom : atoms) roots.push_back(atom.column);
  }
  std::vector<bool> skipped(formula.graph.size());
  for (NodeId id = 0; id < formula.graph.size(); ++id) {
    skipped[id] = formula.graph.op(id) == Op::kOpaque ||
                  std::ranges::any_of(formula.graph.operands(id), [&](NodeId operand) { return skipped[operand]; });
  }
  for (const NodeId id : nodes_below(formula.graph, roots)) skipped[id] = true;
  for (const NodeId id : doubtful) {
    if (!skipped[id]) formula.reported.push_back(id);
    skipped[id] = true;
  }
}

}  // namespace

void drop_redundant_sides(Workpiece& work, std::span<const Definition> definitions) {
  Graph& graph = work.own_formula().graph;
  Ranges ranges(graph, work.box());
  std::vector<NodeId> doubtful;
  const auto let_go = [&](NodeId id) {
    if (ranges.is_defined(id)) return;
    for (const Entry& atom : flattened(graph, id).atoms) {
      if (!ranges.is_defined(atom.column)) doubtful.push_back(atom.column);
    }
  };
  std::vector<bool> named(graph.size());
  for (const Definition& definition : definitions) {
    const auto is_deep = [&](NodeId operand) { return !graph.operands(operand).empty(); };
    named[definition.value] =
        std::ranges::any_of(graph.operands(definition.value), is_deep);  // or it is as well opened
    let_go(definition.value);
  }
  for (int k = 0; k < work.rows.size(); ++k) {
    Row& row = work.rows[k];
    if (!work.is_curved(k) && row.entries.empty()) drop_sides_beyond(0, work.options.feastol, row);
    if (!work.is_curved(k)) continue;
    work.limits.check();
    const LinearForm body = work.body(k);
    const NodeId root = node_of(graph, body);
    drop_sides_beyond(ranges[root].value_or(kReals), work.options.feastol, row);
    if (has_sides(row)) drop_sides_beyond(Corners(work, ranges, named, body, root).range(), work.options.feastol, row);
    if (has_sides(row)) continue;
    let_go(root);
    work.set_body(k, {});
  }
  if (!doubtful.empty()) report_doubtful(work, doubtful);
}

}  // namespace drmax
