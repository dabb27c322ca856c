#pragma once

#include "solver/bounds/mirrors.h"
#include "solver/bounds/warm_start.h"
#include "solver/lp/lp.h"
#include "solver/model/model.h"
#include "solver/terms/cut.h"

namespace drmax {

// The linear program that bounds the model in a box, term by term, with the cuts that its solutions ask for. The terms
// of a nonlinear row have columns and cuts like the objective's, and their sum has to reach the row's side.
class Relaxation {
 public:
  Relaxation(const Model& model, const Plan& options, const Limits& limits);

  // Sets up the program of a box: from a larger box's, or else with cuts at the seeds.
  // The cuts hold in all of `box`, even if the program's variables are kept `within` a smaller one.
  void enter(const Box& box, const WarmStart* inherited, const std::vector<Vector>& seeds, const Box* within = nullptr);

  // The bound includes the model's constant. See Lp for the rest.
  [[nodiscard]] LpSolution solve();

  [[nodiscard]] double value_at(Point v) const { return model_.parts.constant + dot(columns_.cost, v); }

  // Finds the cuts that v violates by more than about `tolerance` in all, and returns by how much v's value is too
  // high.
  double find_cuts(Point v, double tolerance, bool with_covers = false);

  // What those cuts do for the nonlinear rows that v violates. The value above counts that only by the rows' prices.
  struct Cure {
    bool any = false;       // they take away most of some row's violation
    bool unpriced = false;  // and that violation is large, though its row has no price yet
    bool covers = false;    // some are covers, which cut off only fractions
  };
  [[nodiscard]] Cure cure() const { return cure_; }

  // Adds the cuts that were found. False if there are none.
  bool add_cuts();

  // From here on, solve() bounds direction * x[i] where the relaxation is at least `cutoff`.
  void aim(int i, double direction, double cutoff);

  void set_bounds(int i, double lower, double upper) { lp_.set_bounds(i, lower, upper); }

  // For each variable, the part of v's error that a split at it would cure.
  [[nodiscard]] Vector blame(Point v);

  // The cuts that were tight lately, and the basis. Call it after solve() and before aim().
  [[nodiscard]] std::shared_ptr<WarmStart> warm_start(Point v) const;

  // See Lp.
  void allow(double work) { lp_.allow(work); }
  [[nodiscard]] bool is_spent() const { return lp_.is_spent(); }
  [[nodiscard]] double work() const { return lp_.work(); }

 private:
  // The objective or a nonlinear row: its terms' columns follow each other, and so do their cutters.
  struct Block {
    int first_term = 0;
    int last_term = 0;
    int first_cutter = 0;
    int last_cutter = 0;
    double price = 0;  // of a row, in the latest solution
  };

  void add_cutters(Block& block, const Plan& options);
  [[nodiscard]] Row row_of(const CurvedRow& row, const Block& block, int first_own_column);
  [[nodiscard]] int value_column(int term) const { return mirrors_.size() + term; }
  [[nodiscard]] Sum surplus(int k, Point v) const;
  double separate(const Block& block, Separation& request);
  double separate_row(int k, Separation& request);
  double separate(Point v, Point x, double tolerance);
  void load(const Basis& basis);
  void audit(std::span<const Cut> cuts) const;

  const Model& model_;
  const Limits& limits_;
  Mirrors mirrors_;
  Columns columns_;
  std::vector<const Term*> terms_;
  Block objective_;
  std::vector<Block> blocks_;  // of the nonlinear rows
  std::vector<Row> own_rows_;  // those rows, and then the mirrors'
  Cure cure_;
  bool wants_covers_ = false;
  std::vector<std::unique_ptr<Cutter>> cutters_;
  Lp lp_;
  Box box_;
  std::vector<Cut> cuts_;
  std::vector<Cut> found_;
  std::shared_ptr<const Row> cutoff_row_;  // set while aiming
};

}  // namespace drmax
