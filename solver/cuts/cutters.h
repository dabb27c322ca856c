// The kinds of cutter, one to a file. Relaxation chooses among them. docs/method.md derives their cuts.
#pragma once

#include "solver/cuts/cut.h"

namespace drmax {

[[nodiscard]] std::unique_ptr<Cutter> tangent_cutter(const Site& site);    // for a concave term
[[nodiscard]] std::unique_ptr<Cutter> product_cutter(const Site& site);    // for a ProductForm
[[nodiscard]] std::unique_ptr<Cutter> quadratic_cutter(const Site& site);  // for a QuadraticForm

// For any DR-submodular term.
[[nodiscard]] std::unique_ptr<Cutter> section_cutter(const Site& site);
[[nodiscard]] std::unique_ptr<Cutter> two_sided_cutter(const Site& site);
[[nodiscard]] std::unique_ptr<Cutter> envelope_cutter(const Site& site);  // the cut of Medal and Ahanor

}  // namespace drmax
