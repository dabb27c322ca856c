// The kinds of cutter. docs/method.md derives their cuts.
#pragma once

#include "solver/options/plan.h"
#include "solver/terms/cut.h"

namespace drmax {

[[nodiscard]] std::unique_ptr<Cutter> tangent_cutter(const Site& site);    // for a concave term
[[nodiscard]] std::unique_ptr<Cutter> product_cutter(const Site& site);    // for a ProductForm
[[nodiscard]] std::unique_ptr<Cutter> quadratic_cutter(const Site& site);  // for a QuadraticForm

// For any DR-submodular term.
[[nodiscard]] std::unique_ptr<Cutter> section_cutter(const Site& site);
[[nodiscard]] std::unique_ptr<Cutter> two_sided_cutter(const Site& site);
[[nodiscard]] std::unique_ptr<Cutter> envelope_cutter(const Site& site);  // the cut of Medal and Ahanor

// What section_cutter() gives where it finds the sections straight in the columns' box.
[[nodiscard]] std::unique_ptr<Cutter> straight_section_cutter(const Site& site);

// For the lower side of a row with no terms, in a box that holds all others. Null unless its variables are binary.
[[nodiscard]] std::unique_ptr<Cutter> cover_cutter(const Row& row, const Box& box, const std::vector<bool>& integer);

using CutterFactory = std::unique_ptr<Cutter> (*)(const Site&);

// The one list of which cutters serve which term.
[[nodiscard]] std::vector<CutterFactory> cutters_for(const Term& term, const Plan& options);

}  // namespace drmax
