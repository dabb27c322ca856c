#pragma once

#include "solver/base/limits.h"
#include "solver/local/row_activities.h"
#include "solver/model/model.h"
#include "solver/subsets/set_function.h"

namespace drmax {

// Local search for a selection. It knows what one more unit of each variable would gain, and a move costs only the
// gains whose level it changes.
class SubsetWalk {
 public:
  // `f` is the selection's function within `box`. Both must outlive it.
  SubsetWalk(const Model& model, const SetFunction& f, const Box& box, const Limits& limits);

  // Goes to the whole point below x, takes the fractions from the largest down where they fit, and fills up.
  void round(Point x);
  // Swaps until none gains, or work() has reached `until`.
  void descend(double until);
  // Tabu search, until work() has reached `until`. It ends at the best point that it has seen.
  void wander(double until);

  [[nodiscard]] const Vector& x() const { return x_; }
  // Minus infinity if it is not feasible.
  [[nodiscard]] double value() const { return merit().violation > 0 ? -kInfinity : merit().value; }
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Merit {
    double violation = 0;
    double value = 0;

    [[nodiscard]] bool beats(const Merit& other) const;
  };

  [[nodiscard]] Merit merit() const;
  [[nodiscard]] double violation_after(int i, double before) const;
  [[nodiscard]] double profit(int i) const { return model_.parts.linear[i] + (quota_ ? 0 : margins_[i]); }
  void move(int i, double by);
  void set_level(int g, double level);
  void go_to(Point x);
  // Adds the best units, by gain for cost, but none of a variable that is tabu.
  void fill();
  void fill_lazily();
  [[nodiscard]] double rate_of(int i, double violation) const;
  // Drops a unit of i, and fills up without it.
  void exchange(int i);
  void shed();
  void undo(std::size_t moves);

  const Model& model_;
  const SetFunction& f_;
  const Box& box_;
  const Limits& limits_;
  std::optional<double> quota_;
  std::vector<int> free_;
  RowActivities rows_;
  std::vector<Entry> budgets_;  // rows that no unit fits into, once they are above this
  Vector costs_;
  Vector x_;
  Vector levels_;
  Vector margins_;  // of the gains, for one more unit
  double gained_ = 0;
  double linear_ = 0;
  std::vector<std::pair<int, double>> moves_;
  std::vector<std::int64_t> tabu_until_;
  std::int64_t turn_ = 0;
  std::uint64_t random_ = 1;
  double work_ = 0;
};

}  // namespace drmax
