#include "solver/prepare/prepare.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/lp/dual_bound.h"
#include "solver/model/far_sides.h"
#include "solver/prepare/classify.h"
#include "solver/prepare/classify_rows.h"
#include "solver/prepare/enclose.h"
#include "solver/prepare/first_points.h"
#include "solver/prepare/general.h"
#include "solver/prepare/selection.h"
#include "solver/prepare/unbounded.h"
#include "solver/presolve/tightening.h"
#include "solver/quadratics/regularity.h"
#include "solver/terms/lines.h"

namespace drmax {
namespace {

void complete_start(Model& model) {
  const Vector middle = generic_middle(without_far_sides(model));
  const Columns columns{model.box, {}, model.linear};
  for (int i = 0; i < model.size(); ++i) {
    const double guess = model.linear[i] && columns.is_open(i) ? 0 : middle[i];
    model.start[i] = model.box.clamp(i, std::isfinite(model.start[i]) ? model.start[i] : guess);
  }
}

void refuse_integers(const Model& model, const Plan& options) {
  for (int i = 0; i < model.size(); ++i) {
    if (!model.integer[i]) continue;
    throw Halt{Status::kUnsupported,
               fmt::format("method={} takes no integer variable, and {} is one; use method=auto, or relax=1",
                           options.method, model.frame.names[i])};
  }
}

void refuse_curved_rows(const Model& model, const Plan& options) {
  for (const CurvedRow& row : model.curved) {
    if (row.from_bounds) continue;
    throw Halt{Status::kUnsupported,
               fmt::format("The row {} is nonlinear, and method={} takes no such row; use method=auto", row.linear.name,
                           options.method)};
  }
}

// Without the rows that were left out, a variable may lack the bound that they give.
void make_box_finite(Model& model, Solution& best, const Input& input) {
  try {
    refuse_late_ray(model, input);
    if (needs_enclosing(model)) enclose(model, best, input.options, input.limits);
  } catch (const Halt& halt) {
    const auto outside =
        std::ranges::find_if(model.left_out, [](const CurvedRow& row) { return !row.witness.empty(); });
    throw halt.status == Status::kUnsupported && outside != model.left_out.end() ? refusal_of(*outside) : halt;
  }
}

// By diminishing returns, each slope is least at the highest corner.
void refuse_falling_slopes(const Model& model, const Plan& options) {
  const Box box = model.nonlinear_box();
  Vector slopes(model.size());
  model.function->evaluate(generic_middle(box), slopes);
  double variation = 0;
  for (int i = 0; i < model.size(); ++i) variation += box.fixed(i) ? 0 : std::abs(slopes[i]) * box.width(i);
  slopes = model.parts.linear;
  for (const Line& line : lines_at(*model.function, box.upper, box, {}, box.upper)) slopes[line.variable] = line.slope;
  for (int i = 0; i < model.size(); ++i) {
    if (model.box.fixed(i) || slopes[i] >= (box.fixed(i) ? 0 : -1e-9 * variation / box.width(i))) continue;
    throw Halt{Status::kUnsupported, fmt::format("method={} needs an objective that never gets worse as a variable "
                                                 "grows, and it does in {}; use method=auto",
                                                 options.method, model.frame.names[i])};
  }
}

// Gives the model its function, its class and a finite box.
void establish(Model& model, Solution& best, FirstPoints& first_points, const Input& input) {
  model.audit("presolve");
  complete_start(model);
  conclude_if_unbounded(model, best, input);
  first_points.find_by_rows();
  if (input.options.is_general) {
    generalise(model, best, input);
    model.audit("lifting", {best.value});
    return first_points.finish();
  }
  classify(model, best, input);
  classify_rows(model, input);
  model.audit("simplification");
  first_points.finish();
  make_box_finite(model, best, input);
  model.audit("enclosure", {best.value});
}

// False on a refusal, which leaves the model and the point as they were.
bool try_to_establish(Model& model, Solution& best, FirstPoints& first_points, const Input& input) {
  const std::pair before(model, best);
  try {
    establish(model, best, first_points, input);
    return true;
  } catch (const Halt& halt) {
    if (halt.status != Status::kUnsupported && !withdraws_bounds(halt.status)) throw;
  }
  std::tie(model, best) = before;
  return false;
}

}  // namespace

void prepare(Model& model, Solution& best, const Input& input) {
  const bool from_paper = input.options.from_paper();
  if (from_paper) refuse_integers(model, input.options);
  if (from_paper) refuse_curved_rows(model, input.options);
  if (from_paper && !model.sets.empty()) {
    throw Halt{Status::kUnsupported,
               fmt::format("method={} takes no special ordered set (SOS); use method=auto", input.options.method)};
  }
  if (model.values_only)
    input.note(
        "There are no derivatives, so the bounds use values alone: at whole points for integer variables, and along "
        "chords for the others.");
  Tightening tightening(model);
  tightening.by_propagation(input.problem);
  scale_tolerances(model);
  if (select_as_written(model, best, input)) {
    if (all_finite(model.start)) Incumbent(model, input.options, best).offer(model.start);
    complete_start(model);
    return model.audit("selection", {best.value});
  }
  FirstPoints first_points(model, best, input);
  first_points.find();
  tightening.by_programs(!best.x.empty(), input.limits);
  // A budget must not be the cause of a refusal.
  if (!tightening.was_cut_short() || !try_to_establish(model, best, first_points, input)) {
    tightening.complete(input.limits);
    establish(model, best, first_points, input);
  }
  if (from_paper) return refuse_falling_slopes(model, input.options);
  if (const std::optional<Symmetry> symmetry = symmetry_of(model)) {
    model.mirrored = symmetry->variable;
    model.error += symmetry->error;
  }
}

}  // namespace drmax
