// An objective with black boxes among its summands. A sum of small ones is far easier than one large one.
#pragma once

#include "solver/prepare/input.h"

namespace drmax {

// Gives the model its function, its terms and their class, if the objective is such a sum, and its summands have a
// class in common with no reflection. If not, it changes nothing and returns false.
[[nodiscard]] bool classify_in_parts(Model& model, const Input& input);

// For the general bounds. The same for the summands that are black boxes alone, which need no class in common, and each
// of which may have its own reflection. The others stay a formula: this returns it.
[[nodiscard]] std::optional<Formula> classify_beside_formula(Model& model, const Input& input);

// Beside its linear part.
[[nodiscard]] bool has_several_summands(const Formula& formula);

}  // namespace drmax
