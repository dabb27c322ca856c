// Interval enclosures of an expression's value, gradient and Hessian over a box.
#pragma once

#include <span>
#include <vector>

#include "solver/base/box.h"
#include "solver/base/limits.h"
#include "solver/expression/algebra/dag.h"
#include "solver/expression/algebra/elementary.h"
#include "solver/expression/proof/sign.h"

namespace drmax {

// The interval operations that a proof may still spend.
class Budget {
 public:
  Budget(double work, const Limits& limits) : work_(work), limits_(limits) {}
  [[nodiscard]] double left() const { return work_; }
  [[nodiscard]] bool affords(double work) const { return work <= work_; }
  bool spend(double work) {
    if (!affords(work)) {
      work_ = 0;
      return false;
    }
    work_ -= work;
    limits_.check();
    return true;
  }

 private:
  double work_;
  const Limits& limits_;
};

// Where to cut an interval in two. On an unbounded one the cuts grow geometrically.
[[nodiscard]] double cut_point(Interval x);

// A kink counts in every closed box that it touches, so a claim shown on each box of a subdivision holds on the whole.
class Jets {
 public:
  // Derivatives are taken by the `leaves`, which are nodes, and lie in `ranges`. Other variables lie in `box`.
  Jets(const Dag& dag, const Box& box, NodeId root, std::vector<NodeId> leaves, std::vector<Interval> ranges);

  // The interval operations of one call of enclose().
  [[nodiscard]] double cost() const { return cost_; }

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }

  // Works out the enclosures on a part of the ranges. Returns false if the expression may jump or be undefined there,
  // and then only value() holds.
  bool enclose(std::span<const Interval> part);

  [[nodiscard]] Interval value() const { return jet(last())[0]; }
  [[nodiscard]] Interval first(int i) const { return jet(last())[1 + i]; }
  [[nodiscard]] Interval second(int i, int j) const { return jet(last())[entry(std::max(i, j), std::min(i, j))]; }

  // Is this part of the first leaf's range as narrow as rounding? Only there can an if be seen to switch smoothly.
  [[nodiscard]] bool is_tiny(Interval part) const { return part.width() <= 8 * kEpsilon * scale_at(part); }

 private:
  struct Facts {
    bool continuous = false;
    bool defined_on_ranges = true;
    Sign turn;  // of a logical value, as the only leaf grows
  };

  [[nodiscard]] int last() const { return static_cast<int>(nodes_.size()) - 1; }
  [[nodiscard]] int entry(int i, int j) const { return 1 + dimension_ + i * (i + 1) / 2 + j; }
  [[nodiscard]] double scale_at(Interval part) const;
  [[nodiscard]] const Interval* jet(int slot) const { return &jets_[slot * width_]; }
  Interval* jet(int slot) { return &jets_[slot * width_]; }

  void sweep(std::span<const Interval> part);
  bool step(int slot, std::span<const Interval> part);
  void multiply(Interval* u, const Interval* v) const;
  bool compose(int slot, Op op, double exponent, int operand);
  bool extreme(int slot, Op op, std::span<const int> operands);
  bool logical(int slot, Op op, int a, int b);
  bool conditional(int slot, std::span<const int> operands, std::span<const Interval> part);

  const Dag& dag_;
  const Box& box_;
  std::vector<Interval> ranges_;
  int dimension_;
  std::size_t width_;
  std::vector<NodeId> nodes_;
  std::vector<int> leaf_of_;  // by slot; -1 for other nodes
  std::vector<int> starts_;
  std::vector<int> operands_;
  std::vector<Interval> jets_;
  std::vector<Facts> facts_;
  bool on_ranges_ = true;
  double cost_ = 0;
};

}  // namespace drmax
