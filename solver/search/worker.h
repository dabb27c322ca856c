#pragma once

#include "solver/base/backoff.h"
#include "solver/bounds/bounder.h"
#include "solver/local/local_search.h"
#include "solver/search/costly_bounder.h"
#include "solver/search/curved_propagation.h"
#include "solver/search/dominance.h"
#include "solver/search/tree.h"

namespace drmax {

// Searches nodes, one at a time, with bounders and a local search of its own.
class Worker {
 public:
  explicit Worker(const Setting& setting);

  // Does the tree have a node that is worth a search?
  [[nodiscard]] bool has_work(Tree& tree) const;

  // Searches the best node. While it is out of the tree, `report` gets its bound. If anything throws, the node goes
  // back with what was learnt of it, so that the tree stays true.
  void step(Tree& tree, const std::function<void(double bound)>& report);

  // Gives the best point its last digits.
  void polish(Tree& tree);

  // A count that follows the time spent so far, in about tenths of a microsecond.
  [[nodiscard]] double work() const { return work_; }

 private:
  std::vector<Node> process(Visit& visit);
  void open_root(Visit& visit);
  [[nodiscard]] bool tighten(Node& node) const;
  BoundResult bound(Visit& visit);
  void take_in(const BoundResult& result, Visit& visit);
  void try_costly_bounder(Visit& visit, BoundResult& result);
  void give_up_if_deep(const Node& node) const;
  void check_against_bound(const Visit& visit) const;
  void audit(std::string_view step, const Visit& visit, bool one_optimum = false);
  void audit(std::string_view step, const Visit& visit, std::span<const Node> after, bool one_optimum);

  Setting setting_;
  const Model& model_;
  std::vector<std::unique_ptr<Bounder>> bounders_;
  std::vector<Backoff> rations_;
  CostlyBounder costly_bounder_;
  CurvedPropagation curved_rows_;
  Dominance dominance_;
  LocalSearch local_search_;
  double work_ = 0;
  Node audited_;  // the node in hand, as the auditor last saw it
};

}  // namespace drmax
