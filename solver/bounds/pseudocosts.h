#pragma once

#include "solver/bounds/bounder.h"
#include "solver/bounds/warm_start.h"

namespace drmax {

// Reliability branching, after Achterberg, Koch and Martin: splits the integer variable whose earlier splits have
// lowered the bound most, and tries out those that have too few. For where no term has an error to blame on one.
class Pseudocosts {
 public:
  // The bound with variable i in another range.
  using Trial = std::function<double(int i, double lower, double upper)>;

  // A variable is tried out until it has been split so often.
  explicit Pseudocosts(const Model& model, int reliable = 1)
      : model_(model), reliable_(reliable), rates_(model.size()) {}

  // From a node whose parent has left `warm`, and whose own program has this bound.
  void learn(const WarmStart& warm, const Box& box, double bound, double cutoff);

  // Among the variables that are fractional in `warm`, which the relaxation has just given for the box.
  [[nodiscard]] std::optional<Split> choose(const Trial& trial, const WarmStart& warm, const Box& box, double cutoff);

 private:
  // Of the loss for each unit of distance.
  struct Mean {
    double sum = 0;
    int count = 0;
  };

  // Of the splits downward and upward.
  [[nodiscard]] std::array<double, 2> expected_losses(int i, double at) const;
  double record(int i, bool up, const WarmStart& warm, double bound, double cutoff);

  const Model& model_;
  int reliable_;
  std::vector<std::array<Mean, 2>> rates_;
  std::array<Mean, 2> of_all_;
};

}  // namespace drmax
