#include "solver/model/domain.h"

#include "solver/base/generic.h"
#include "solver/base/limits.h"
#include "solver/expression/proof/undefined.h"

namespace drmax {

bool is_undefined(const Model& model, const Box& box) {
  Box face = box;
  Box around = box;
  bool is_whole_model = true;
  for (int i = 0; i < box.size(); ++i) {
    if (model.written_linear[i]) {
      around.lower[i] = around.upper[i] = face.lower[i] = face.upper[i] = box.clamp(i, 0);
      continue;
    }
    is_whole_model = is_whole_model && model.box.fixed(i);
    const bool stays_whole = model.values_only && model.integer[i];
    if (stays_whole && !box.fixed(i)) return false;  // it has no point in general position to speak for the box
    if (box.fixed(i) && (box.lower[i] == model.box.lower[i] || box.lower[i] == model.box.upper[i])) {
      around.lower[i] = around.upper[i] = nudged(model.box, i, box.lower[i]);
      if (stays_whole)
        around.lower[i] = around.upper[i] =
            around.lower[i] > box.lower[i] ? std::ceil(around.lower[i]) : std::floor(around.lower[i]);
    }
  }
  const auto has_no_value = [](const Function& f, Point x) { return !(f.value(x) > -kInfinity); };
  const auto is_undefined_at = [&](Point x) { return has_no_value(*model.original, x); };
  const bool is_point = face.lower == face.upper;
  const bool is_face = is_point || face != around;
  const Vector middle = generic_middle(face);
  if (!is_face && (model.formula == nullptr || model.formula->reported.empty())) return false;
  if (!is_undefined_at(middle)) return false;
  if (is_whole_model || (is_point && !model.compiled && model.values_only)) return true;
  // Where only the user's way of writing fails, the values next to the face tend to those of the simplified formula.
  if (model.compiled && std::isfinite(model.function->value(middle)) && !is_undefined_at(just_inside(model, middle)))
    return false;
  if (model.formula != nullptr && surely_undefined(*model.formula, model.in_users_terms(face))) return true;
  // Samples speak for a face only where a function of the class fails. What it has dropped may fail anywhere.
  if (is_face && !is_undefined_at(generic_middle(around))) {
    return is_point || std::ranges::all_of(std::array{middle, face.lower, face.upper}, [&](const Vector& x) {
             return has_no_value(*model.function, x) && is_undefined_at(x);
           });
  }
  if (!is_point) return false;
  const auto is_singular = [&](const Term& term) {
    return std::holds_alternative<DesignForm>(term.form) && has_no_value(*term.function, select(middle, term.support));
  };
  if (std::ranges::any_of(model.parts.terms, is_singular)) return true;
  throw Halt{Status::kStalled,
             "the objective has no value at a point that may be the best, nor next to it, as happens where it "
             "overflows; tighten the variables' bounds, or write it so that it does not"};
}

Vector just_inside(const Model& model, Point x) {
  const auto moved = [&](double share) {
    Vector inside(x.begin(), x.end());
    for (int i = 0; i < x.size(); ++i) {
      if (!model.integer[i]) inside[i] += share * (nudged(model.box, i, x[i]) - x[i]);
    }
    return inside;
  };
  for (const double share : {1.0, 1e-2, 1e-4, 1e-6}) {
    if (Vector inside = moved(share); model.meets_rows(inside)) return inside;
  }
  return moved(1);
}

}  // namespace drmax
