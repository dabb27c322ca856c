#include "solver/bounds/bounder.h"

#include "solver/designs/design.h"
#include "solver/quadratics/regularity.h"

namespace drmax {
namespace {

constexpr int kLargeTerm = 10;
constexpr int kMostDenseRows = 60;

// The contraction sees only the whole function, so it adds little where every term has cuts made for its form.
bool has_shapeless_term(const Model& model) {
  return std::any_of(model.parts.terms.begin(), model.parts.terms.end(), [](const Term& term) {
    return !term.concave && (std::holds_alternative<std::monostate>(term.form) || design_of(term) != nullptr);
  });
}

// Nor does it help with multilinear or quadratic functions, whose Lagrangians peak at far-off corners.
bool has_curves(const Model& model) {
  return std::ranges::any_of(model.parts.terms, [&](const Term& term) {
    return !std::holds_alternative<QuadraticForm>(term.form) &&
           std::ranges::any_of(term.support, [&](int i) { return !model.multilinear[i]; });
  });
}

// Its programs are dense, and a term with few variables is served as well by a few tangents.
bool suits_newton(const Model& model) {
  const std::vector<Term>& terms = model.parts.terms;
  const auto has_majorant = [](const Term& term) { return term.concave || design_of(term) != nullptr; };
  const auto is_large = [](const Term& term) {
    return design_of(term) != nullptr || term.support.size() >= kLargeTerm;
  };
  return model.has_integers() && model.curved.empty() && model.rows.size() <= kMostDenseRows &&
         all_finite(model.box.lower) && all_finite(model.box.upper) && std::ranges::all_of(terms, has_majorant) &&
         std::ranges::any_of(terms, is_large);
}

bool suits_gains(const Model& model) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.box.fixed(i) && !(model.integer[i] && model.box.bounded(i))) return false;
  }
  return !model.compiled && model.submodular && !model.concave && model.parts.terms.size() == 1 && model.curved.empty();
}

// The second serves only the nodes for which the first has no split.
class WithFallback final : public Bounder {
 public:
  WithFallback(std::unique_ptr<Bounder> first, std::unique_ptr<Bounder> second)
      : first_(std::move(first)), second_(std::move(second)) {}

  BoundResult bound(Visit& visit) override {
    BoundResult result = first_->bound(visit);
    if (result.split || visit.closed()) return result;
    BoundResult other = second_->bound(visit);
    other.bound = std::min(other.bound, result.bound);
    other.work += result.work;
    return other;
  }

 private:
  std::unique_ptr<Bounder> first_;
  std::unique_ptr<Bounder> second_;
};

}  // namespace

std::vector<std::unique_ptr<Bounder>> choose_bounders(const Setting& setting) {
  const auto& [model, options, limits] = setting;
  std::vector<std::unique_ptr<Bounder>> bounders;
  if (options.from_paper()) {
    bounders.push_back(options.algorithm == Method::kExact ? exact_bounder(setting) : envelope_bounder(setting));
    return bounders;
  }
  if (model.selection) {
    bounders.push_back(is_assignment(model) ? assignment_bounder(setting) : subset_bounder(setting));
    return bounders;
  }
  if (model.lifting) {
    bool is_finite = true;
    for (int i = 0; i < model.size(); ++i) is_finite = is_finite && (model.linear[i] || model.box.bounded(i));
    if (is_quadratic(model) && is_finite && model.curved.empty()) bounders.push_back(semidefinite_bounder(setting));
    bounders.push_back(lifted_bounder(setting));
    return bounders;
  }
  if (suits_gains(model)) {
    bounders.push_back(std::make_unique<WithFallback>(gains_bounder(setting), lp_bounder(setting)));
    return bounders;
  }
  if (suits_newton(model)) {
    const std::vector<Term>& terms = model.parts.terms;
    if (std::ranges::any_of(terms, [](const Term& term) { return !term.concave; }))
      bounders.push_back(newton_bounder(setting, /*left_out=*/true));
    if (std::ranges::all_of(terms, design_of)) {
      bounders.push_back(std::make_unique<WithFallback>(newton_bounder(setting, false), lp_bounder(setting)));
      return bounders;
    }
    bounders.push_back(newton_bounder(setting, false));
  } else if (model.concave) {
    if (!model.parts.terms.empty()) bounders.push_back(tangent_bounder(setting));
  } else if (model.submodular && options.uses.contraction && (has_shapeless_term(model) || has_curves(model))) {
    bounders.push_back(contraction_bounder(setting));
  }
  if (is_quadratic(model) && model.rows.empty() && model.curved.empty() && !model.concave) {
    bounders.push_back(std::make_unique<WithFallback>(semidefinite_bounder(setting), lp_bounder(setting)));
    return bounders;
  }
  if (is_quadratic(model)) bounders.push_back(semidefinite_bounder(setting));
  bounders.push_back(lp_bounder(setting));
  return bounders;
}

std::unique_ptr<Bounder> choose_costly_bounder(const Setting& setting) {
  const bool suits = !setting.options.from_paper() && is_quadratic(setting.model) && !setting.model.concave &&
                     !setting.model.lifting && !setting.model.rows.empty();
  return suits ? doubly_nonnegative_bounder(setting) : nullptr;
}

}  // namespace drmax
