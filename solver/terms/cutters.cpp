#include "solver/terms/cutters.h"

namespace drmax {

std::vector<CutterFactory> cutters_for(const Term& term, const Plan& options) {
  if (options.from_paper()) return {envelope_cutter};
  if (term.concave) return {tangent_cutter};
  if (std::holds_alternative<QuadraticForm>(term.form)) return {quadratic_cutter};
  if (std::holds_alternative<ProductForm>(term.form)) return {product_cutter};
  const CutterFactory planes = options.uses.twosided ? two_sided_cutter : envelope_cutter;
  if (!options.uses.sections) return {planes};
  return {section_cutter, planes};
}

}  // namespace drmax
