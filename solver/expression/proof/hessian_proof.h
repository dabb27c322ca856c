// Proof by interval Hessians, for what the rules leave open.
#pragma once

#include <vector>

#include "solver/expression/proof/jets.h"
#include "solver/expression/terms/parts.h"

namespace drmax {

enum class Property { kSubmodular, kConcave };

struct Verdict {
  bool proved = false;
  bool refuted = false;       // the first suspect has a Hessian entry that is surely positive
  std::vector<Box> suspects;  // the variables that play no part in one are fixed
  bool leans = false;         // some part was shown to have the property only together with others
};

// Tries to show the property of each part that lacks it, which is then marked, and failing that of their sum.
[[nodiscard]] Verdict prove_by_hessians(Property property, Dag& dag, const Box& box, std::vector<Part>& parts,
                                        Budget& budget);

}  // namespace drmax
