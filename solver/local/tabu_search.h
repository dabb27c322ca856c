#pragma once

#include <random>

#include "solver/base/limits.h"
#include "solver/local/neighbours.h"
#include "solver/local/row_activities.h"
#include "solver/model/model.h"

namespace drmax {

// Glover's tabu search: it takes the best move even where that loses, and for a while forbids to undo it. A move raises
// a variable by a step, lowers one, or exchanges two. Integers go by steps of 1. Where there are no rows, the
// continuous variables of a quadratic go from end to end.
class TabuSearch {
 public:
  // Has each term a form whose neighbours are known, and can each free variable go by steps?
  [[nodiscard]] static bool suits(const Model& model);

  TabuSearch(const Model& model, const Limits& limits, int seed);

  // Rounds `start` at random, walks until so many moves have brought nothing, and returns the best point on the way.
  // That may miss the rows.
  [[nodiscard]] Vector run(Point start, int patience);

  // So far, as BoundResult counts it.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Move {
    int out = Neighbours::kNone;
    int in = Neighbours::kNone;
    double violation = kInfinity;
    double gain = -kInfinity;
  };
  struct Piece {
    std::unique_ptr<Neighbours> neighbours;
    const std::vector<int>& support;
    std::vector<int> place;  // of each variable in it, or kNone
  };

  void round(Point start);
  void shift(int i, double direction);
  void evaluate();
  [[nodiscard]] Move best_move(double record);
  void try_rises(int out, double record, Move& best);
  void consider(Move move, double record, Move& best);
  [[nodiscard]] double violation_after(int i, double direction) const;
  [[nodiscard]] bool can_go(int i, double direction) const;

  const Model& model_;
  const Limits& limits_;
  Vector steps_;  // 0 for a variable that stays
  std::vector<int> movable_;
  std::vector<Piece> pieces_;
  RowActivities rows_;
  std::minstd_rand random_;

  Vector x_;
  double violation_ = 0;
  double value_ = 0;
  long moves_ = 0;
  std::vector<long> may_rise_at_;
  std::vector<long> may_fall_at_;
  Vector gains_;
  Vector scratch_;
  double work_ = 0;
};

}  // namespace drmax
