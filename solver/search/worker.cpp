#include "solver/search/worker.h"

#include <utility>

#include "solver/base/generic.h"
#include "solver/bounds/first_bound.h"
#include "solver/bounds/lifted_splits.h"
#include "solver/model/domain.h"
#include "solver/model/rows.h"
#include "solver/search/branching.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr int kLongestWait = 63;  // of a bounder that keeps losing
constexpr int kMostPasses = 3;
constexpr int kMostPassesAtRoot = 10;
constexpr double kWorkOfANode = 100;

}  // namespace

Worker::Worker(const Setting& setting)
    : setting_(setting),
      model_(setting.model),
      bounders_(choose_bounders(setting)),
      rations_(bounders_.size(), Backoff(kLongestWait)),
      costly_bounder_(setting),
      curved_rows_(setting.model),
      dominance_(setting.model, setting.options),
      local_search_(setting.model, setting.options, setting.limits) {}

bool Worker::has_work(Tree& tree) const {
  return tree.open_bound() > Incumbent(model_, setting_.options, tree.best).cutoff();
}

void Worker::step(Tree& tree, const std::function<void(double)>& report) {
  setting_.limits.check();
  Node node = tree.pop();
  Incumbent incumbent(model_, setting_.options, tree.best);
  Visit visit{node, incumbent};
  visit.report = [&] { report(std::max(node.bound, visit.discarded)); };
  if (model_.auditor != nullptr) audited_ = node;
  try {
    std::vector<Node> children = process(visit);
    if (children.empty()) {
      audit("closing", visit);
      tree.retire(node.bound);  // closed or too small to split, it still counts in the bound
    } else {
      audit("branching", visit, children, dominance_.applies());
    }
    for (Node& child : children) tree.push(std::move(child));
  } catch (...) {
    tree.retire(visit.discarded);
    tree.push(std::move(node));
    throw;
  }
  tree.retire(visit.discarded);
  ++tree.nodes;
  work_ += kWorkOfANode;
}

std::vector<Node> Worker::process(Visit& visit) {
  Node& node = visit.node;
  if (node.depth == 0) open_root(visit);
  BoundResult result{.shrank = true};
  Box bounded;
  for (int passes_left = node.depth == 0 ? kMostPassesAtRoot : kMostPasses;; --passes_left) {
    if (!tighten(node)) node.bound = -kInfinity;
    audit("propagation", visit);
    if (visit.closed()) return {};
    if (!result.shrank || passes_left == 0) break;
    bounded = node.box;
    result = bound(visit);
  }
  if (node.box.lower == node.box.upper) {
    const double value = visit.incumbent.offer(node.box.lower);
    if (value > -kInfinity) node.bound = std::min(node.bound, value);
  } else {
    try_costly_bounder(visit, result);
  }
  if (visit.closed()) return {};
  if (model_.lifting) return children_of(*model_.lifting, node, result.ways);
  if ((result.bound == kInfinity || visit.incumbent.met_undefined()) && is_undefined(model_, node.box)) {
    node.bound = kUndefined;
    return {};
  }
  if (result.bound == kInfinity) give_up_if_deep(node);
  std::vector<Node> children = branch(setting_, dominance_, node, result.split);
  if (children.empty() && node.box != bounded) return {node};  // it shrank to a point, which has no bound yet
  return children;
}

// A bound and a point come first, since the root's linear program may take long.
void Worker::open_root(Visit& visit) {
  visit.node.at_ends = dominance_.always_at_ends();
  if (const int i = model_.mirrored; i >= 0)
    visit.node.box.upper[i] = std::min(visit.node.box.upper[i], model_.box.middle(i));
  audit("dominance", visit, /*one_optimum=*/true);
  if (setting_.options.from_paper()) return;
  visit.lower_bound_to(model_.ceiling);
  if (!visit.closed() && visit.node.bound == model_.ceiling && !model_.general && !model_.selection)
    visit.lower_bound_to(first_bound(model_));
  audit("first bound", visit);
  if (!visit.closed()) local_search_.begin(visit.incumbent);
}

void Worker::give_up_if_deep(const Node& node) const {
  if (node.depth < 40 + 8 * model_.size()) return;
  throw Halt{Status::kStalled,
             "no finite bound was found for a small box, as happens where the objective is undefined at both its "
             "lowest and its highest corner; move the variables' bounds a little inward"};
}

bool Worker::tighten(Node& node) const {
  // A saved root may have the user's bounds before they were made whole.
  if (!round_inward(node.box, model_.integer) || !node.box.intersect(model_.box)) return false;
  if (setting_.options.from_paper()) return true;
  return dominance_.round(node) && propagate(node.box, model_.rows, model_.integer) && dominance_.round(node) &&
         curved_rows_.tighten(node.box);
}

// The parent's best bounder always runs, and so does the last if there is no split yet. The others are rationed.
BoundResult Worker::bound(Visit& visit) {
  Node& node = visit.node;
  const int leader = std::exchange(node.leader, -1);
  std::vector<int> tried;
  // Only the linear program sees the nonlinear rows.
  const auto is_sole_judge = [&](int b) {
    return b + 1 == bounders_.size() && (!model_.curved.empty() || model_.lifting);
  };
  BoundResult best;
  for (int b = 0; b < bounders_.size() && !visit.closed(); ++b) {
    const bool needed = b == leader || is_sole_judge(b) || (b + 1 == bounders_.size() && !best.split);
    if (!needed && !rations_[b].due()) continue;
    BoundResult result = bounders_[b]->bound(visit);
    take_in(result, visit);
    best.ways = std::move(result.ways);
    if (result.bound == kInfinity) continue;
    tried.push_back(b);
    const bool leads = (result.bound < best.bound && !best.insists) || visit.closed();
    if (leads) node.leader = b;
    if (leads || !best.split || (is_sole_judge(b) && result.split)) best.split = result.split;
    best.insists = best.insists || result.insists;
    best.bound = std::min(best.bound, result.bound);
    best.shrank = best.shrank || result.shrank;
  }
  for (const int b : tried) rations_[b].record(b == node.leader);
  return best;
}

void Worker::try_costly_bounder(Visit& visit, BoundResult& result) {
  const BoundResult stronger = costly_bounder_.bound(visit, result.bound);
  if (stronger.bound == kInfinity) return;
  take_in(stronger, visit);
  if (!visit.closed() && !stronger.promising.empty()) local_search_.climb(stronger.promising, visit.incumbent);
  if (stronger.bound < result.bound && stronger.split && model_.curved.empty()) result.split = stronger.split;
}

void Worker::take_in(const BoundResult& result, Visit& visit) {
  work_ += result.work;
  audit("bounding", visit);
  check_against_bound(visit);
  if (!visit.closed()) local_search_.consider(result.promising, result.is_close, result.work, visit.incumbent);
}

// Inside the class no point of a node is above its bound. A point may gain a little by its violation of the rows.
void Worker::check_against_bound(const Visit& visit) const {
  const Solution& best = visit.incumbent.best();
  if (model_.assumption == Assumption::kUnchecked || best.x.empty() || !visit.node.at_ends.empty()) return;
  const double allowance = visit.incumbent.tolerance() + 1e-4 * best.magnitude;
  if (visit.node.bound == -kInfinity || best.value <= visit.node.bound + allowance) return;
  if (!visit.node.box.contains(best.x) || (model_.general && best.value <= visit.discarded)) return;
  if (model_.lifting && !model_.lifting->admits(visit.node.restrictions, best.x)) return;
  const Tangent tangent(*model_.function, model_.box, best.x);
  double variation = 0;  // a value near 0 may be what is left of numbers of this size
  for (int i = 0; i < model_.size(); ++i) variation += std::abs(tangent.slopes[i]) * reach(model_.box, i, best.x[i]);
  if (best.value <= visit.node.bound + allowance + 16 * kRounding * variation) return;
  if (!model_.meets_rows_exactly(best.x)) return;
  if (model_.assumption == Assumption::kProved) {
    throw Halt{Status::kFailed,
               "a point lies beyond a bound, through a numerical failure; scale the model, or try structure=0"};
  }
  throw Halt{Status::kOutsideClass,
             std::string(model_.curved.empty() ? "the objective" : "the objective or a row") +
                 " is not of the class: the point that is returned lies beyond a bound that holds for every "
                 "function of the class; give it as a formula, with structure=1 and method=auto"};
}

void Worker::audit(std::string_view step, const Visit& visit, bool one_optimum) {
  audit(step, visit, {&visit.node, 1}, one_optimum);
}

void Worker::audit(std::string_view step, const Visit& visit, std::span<const Node> after, bool one_optimum) {
  if (model_.auditor == nullptr) return;
  model_.auditor->narrowed(step, model_, audited_, after, {visit.discarded, one_optimum});
  audited_ = visit.node;
}

void Worker::polish(Tree& tree) {
  Incumbent incumbent(model_, setting_.options, tree.best);
  local_search_.polish(incumbent);
  if (setting_.options.resume.empty()) incumbent.tidy();  // a resumed search must not lose even the last digit
}

}  // namespace drmax
