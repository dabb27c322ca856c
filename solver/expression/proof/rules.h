// The rules of proof. A new one is a file in rules/, named in the list below.
#pragma once

#include <array>

#include "solver/expression/algebra/elementary.h"
#include "solver/expression/proof/shape.h"

namespace drmax {

// Adds to `shape` what follows for the node from the shapes of its operands, and from the earlier rules.
using Rule = void (*)(const Shapes& known, NodeId id, Shape& shape);

void calculus_rule(const Shapes& known, NodeId id, Shape& shape);
void extremum_rule(const Shapes& known, NodeId id, Shape& shape);
void fraction_rule(const Shapes& known, NodeId id, Shape& shape);
void logistic_rule(const Shapes& known, NodeId id, Shape& shape);
void quadratic_rule(const Shapes& known, NodeId id, Shape& shape);
void table_rule(const Shapes& known, NodeId id, Shape& shape);
void log_convexity_rule(const Shapes& known, NodeId id, Shape& shape);
void norm_rule(const Shapes& known, NodeId id, Shape& shape);
void geometric_mean_rule(const Shapes& known, NodeId id, Shape& shape);
void entropy_rule(const Shapes& known, NodeId id, Shape& shape);
void ridge_rule(const Shapes& known, NodeId id, Shape& shape);

inline constexpr std::array kRules{calculus_rule,       extremum_rule, fraction_rule,      logistic_rule,
                                   quadratic_rule,      table_rule,    log_convexity_rule, norm_rule,
                                   geometric_mean_rule, entropy_rule,  ridge_rule};

// The shapes of weight * u and of outer(u), for the rules to share.
[[nodiscard]] Shape scaled(const Shape& u, Interval weight);
[[nodiscard]] Shape composed(const Expansion& outer, const Shape& u);

}  // namespace drmax
