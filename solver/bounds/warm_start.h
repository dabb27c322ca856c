#pragma once

#include "solver/expression/algebra/interval.h"
#include "solver/lp/lp.h"
#include "solver/terms/cut.h"

namespace drmax {

struct BlockPoints;
struct SetFunction;
struct Bid;

// What a node's children start their programs from.
struct WarmStart {
  std::vector<Cut> cuts;
  Basis basis;
  Vector x;
  double bound = kInfinity;
  int split = -1;                  // the variable that pseudocosts have chosen
  std::vector<Interval> ranges;    // of a lifting's columns, when the cuts were made,
  std::vector<Interval> narrowed;  // and afterwards. Those keep the points whose value is above this:
  double narrowed_above = -kInfinity;
  std::shared_ptr<const BlockPoints> blocks;  // if prices on them have paid
  std::shared_ptr<const SetFunction> part;    // of a selection's function, for a box with so many free variables:
  int part_size = 0;
  std::shared_ptr<const std::vector<Bid>> bids;

  // Takes the basis of a solved program whose rows from `first_cut` on are `all`, and those cuts that were tight
  // lately. A lasting one may have been slack at one node, and another at `most_idle_if_remade` nodes in a row.
  void keep_tight_cuts(const Lp& lp, int first_cut, std::span<const Cut> all, int most_idle_if_remade);
};

}  // namespace drmax
