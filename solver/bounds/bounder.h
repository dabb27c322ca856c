// The interface between the search and its bounds.
#pragma once

#include <functional>
#include <optional>

#include "solver/base/limits.h"
#include "solver/bounds/node.h"
#include "solver/expression/algebra/interval.h"
#include "solver/model/incumbent.h"

namespace drmax {

// The work on one node.
struct Visit {
  Node& node;
  Incumbent& incumbent;
  std::function<void()> report;   // lets the user see the bound, and may throw Halt
  double discarded = -kInfinity;  // a bound on what was cut from the node's box

  void lower_bound_to(double bound) {
    node.bound = std::min(node.bound, bound);
    report();
  }

  [[nodiscard]] bool closed() const { return node.bound <= incumbent.cutoff(); }
};

struct Split {
  int variable = 0;
  double at = 0;
};

// A child of a node, by the ranges that it leaves to some columns of the lifting.
using Way = std::vector<std::pair<int, Interval>>;

// What a bounder found. It has already lowered the node's bound.
struct BoundResult {
  double bound = kInfinity;  // its own, which may be above what the node had
  std::optional<Split> split;
  std::vector<Way> ways;  // in place of a split
  Vector promising;       // a start for local search
  bool is_close = false;  // near it, there is likely a better point than the incumbent
  bool insists = false;   // its split is the one to take, even if another bound is lower
  bool shrank = false;    // the node's box shrank so much that another pass will pay
  double work = 0;        // a count that follows its time, in about tenths of a microsecond
};

class Bounder {
 public:
  virtual ~Bounder() = default;
  virtual BoundResult bound(Visit& visit) = 0;
};

// One that has its nodes to itself, so that their bound is its own.
class SoleBounder : public Bounder {
 public:
  BoundResult bound(Visit& visit) final {
    const double work_before = work();
    BoundResult result = bound_node(visit);
    result.bound = visit.node.bound;
    result.work = work() - work_before;
    return result;
  }

 private:
  virtual BoundResult bound_node(Visit& visit) = 0;
  // So far, as BoundResult counts it.
  [[nodiscard]] virtual double work() const = 0;
};

struct Setting {
  const Model& model;
  const Plan& options;
  Limits& limits;
};

// Of a model with a selection: does each gain have variables of its own, which several rows tie together?
[[nodiscard]] bool is_assignment(const Model& model);

// The kinds of bounder, one to a file.
[[nodiscard]] std::unique_ptr<Bounder> tangent_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> contraction_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> semidefinite_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> doubly_nonnegative_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> newton_bounder(const Setting& setting, bool left_out);  // see NodeMajorant
[[nodiscard]] std::unique_ptr<Bounder> gains_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> lp_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> lifted_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> subset_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> assignment_bounder(const Setting& setting);
[[nodiscard]] std::unique_ptr<Bounder> envelope_bounder(const Setting& setting);  // Algorithm 2 of Medal and Ahanor
[[nodiscard]] std::unique_ptr<Bounder> exact_bounder(const Setting& setting);     // their Algorithm 1

// Those that suit the model and the options, cheapest first. The last one can bound any node on its own.
[[nodiscard]] std::vector<std::unique_ptr<Bounder>> choose_bounders(const Setting& setting);

// A costly one for the nodes that those leave open, or null.
[[nodiscard]] std::unique_ptr<Bounder> choose_costly_bounder(const Setting& setting);

}  // namespace drmax
