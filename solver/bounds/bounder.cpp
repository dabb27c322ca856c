#include "solver/bounds/bounder.h"

#include "solver/output/option_table.h"

namespace drmax {
namespace {

// The contraction sees only the whole function, so it adds little where every term has cuts made for its form.
bool has_shapeless_term(const Model& model) {
  return std::any_of(model.parts.terms.begin(), model.parts.terms.end(), [](const Term& term) {
    return !term.concave && std::holds_alternative<std::monostate>(term.form);
  });
}

bool is_multilinear(const Model& model) {
  return std::find(model.multilinear.begin(), model.multilinear.end(), false) == model.multilinear.end();
}

}  // namespace

std::vector<std::unique_ptr<Bounder>> choose_bounders(const Setting& setting) {
  const auto& [model, options, limits] = setting;
  std::vector<std::unique_ptr<Bounder>> bounders;
  if (options.method != "auto") {
    bounders.push_back(options.method == "exact" ? exact_bounder(setting) : envelope_bounder(setting));
    return bounders;
  }
  if (model.concave) {
    if (!model.parts.terms.empty()) bounders.push_back(tangent_bounder(setting));
  } else if (model.submodular && !is_disabled(options, "contraction") &&
             (has_shapeless_term(model) || !is_multilinear(model))) {
    bounders.push_back(contraction_bounder(setting));
  }
  bounders.push_back(lp_bounder(setting));
  return bounders;
}

}  // namespace drmax
