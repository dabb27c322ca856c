#include "solver/expression/structure.h"

#include "solver/base/indices.h"
#include "solver/expression/algebra/sharing.h"
#include "solver/expression/call_terms.h"
#include "solver/expression/evaluator/evaluator.h"
#include "solver/expression/proof/curve.h"
#include "solver/expression/proof/hessian_proof.h"
#include "solver/expression/proof/refutation.h"
#include "solver/expression/proof/spikes.h"
#include "solver/expression/rewrites/normal_form.h"
#include "solver/expression/rewrites/rewrites.h"
#include "solver/expression/terms/decomposition.h"
#include "solver/expression/terms/moduli.h"

namespace drmax {
namespace {

constexpr double kIntervalWork = 1e6;  // for each of the three proofs by intervals: some 10 ms
constexpr double kIntervalWorkPerNode = 200;

// One way to write the objective.
struct Version {
  NodeId root = 0;
  double error = 0;
  std::vector<Part> parts;
  bool submodular = false;
  bool concave = false;

  [[nodiscard]] bool proved() const { return submodular || concave; }
};

// Goes from the cheapest means of proof to the dearest, and stops at the first that shows a class.
class Analysis {
 public:
  Analysis(const Formula& formula, const Question& question, const std::vector<bool>& two_valued, const Limits& limits)
      : question_(question),
        box_(question.box),
        limits_(limits),
        usual_work_(kIntervalWork + kIntervalWorkPerNode * formula.graph.size()),
        interval_work_(question.effort * usual_work_),
        curve_budget_(interval_work_, limits),
        dag_(std::make_shared<Dag>(formula.graph.size(), binary(two_valued))),
        shapes_(*dag_, box_),
        root_(with_slopes(normal_form(formula, two_valued, *dag_, shapes_, limits))) {}

  Structure run() {
    Version version = best_version();
    if (suffices(version)) return structure(std::move(version), "the rules of composition");
    if (interval_work_ <= 0) return structure(std::move(version), "no rule applies");
    shapes_.refine_with(
        [this](NodeId id, const Shape& axis) { return curve_shape(*dag_, box_, id, axis, curve_budget_); });
    version = best_version();
    if (suffices(version)) return structure(std::move(version), "the rules of composition and interval derivatives");
    Verdict verdict = by_hessians(Property::kSubmodular, version);
    version.submodular = verdict.proved;
    Verdict concavity = suffices(version) ? Verdict{} : by_hessians(Property::kConcave, version);
    version.concave = concavity.proved;
    if (suffices(version)) return structure(std::move(version), "interval Hessians");

    refuted_ = verdict.refuted;
    std::vector<Box> candidates = verdict.suspects;
    std::ranges::move(concavity.suspects, std::back_inserter(candidates));
    Refutations refutations = refuted(version, candidates, /*rest_alone=*/false);
    // A convex part may be so only at a kink that no sample meets.
    const auto is_convex = [&](const Part& part) {
      return !part.submodular && shapes_.of(part.summand).curvature == kPlus;
    };
    const bool rest_needs_others = verdict.leans || std::ranges::any_of(version.parts, is_convex) ||
                                   refuted(version, verdict.suspects, /*rest_alone=*/true).submodular;
    const char* obstacle = (*dag_)[version.root].opaque ? "a part of the objective has no formula"
                           : verdict.refuted            ? "a second derivative is positive"
                                                        : "neither the rules nor interval Hessians decide";
    Spikes spikes;
    for (const Part& part : version.parts) {
      limits_.check();
      if (!part.submodular && !part.concave) find_spikes(shapes_, part.summand, spikes);
    }
    Structure result = structure(std::move(version), obstacle);
    result.spikes = std::move(spikes);
    result.suspects = std::move(verdict.suspects);
    result.refuted = std::move(refutations);
    result.rest_needs_others = rest_needs_others;
    return result;
  }

  // Did run() find a second derivative that is surely positive?
  [[nodiscard]] bool refuted() const { return refuted_; }

 private:
  [[nodiscard]] std::vector<bool> binary(std::vector<bool> two_valued) const {
    for (int i = 0; i < two_valued.size(); ++i) two_valued[i] = two_valued[i] && box_.lower[i] == 0;
    return two_valued;
  }

  Version rewritten(NodeId root, double error, std::span<const Rewrite> rewrites) {
    Draft draft{*dag_, shapes_, limits_, basis_work_, root, error};
    for (const Rewrite rewrite : rewrites) rewrite(draft);
    Version version{draft.root, draft.error, split_into_parts(*dag_, shapes_, draft.root, limits_)};
    const auto finite = [](const Link& summand) { return std::isfinite(summand.weight); };
    const bool defined =
        std::isfinite(dag_->offset(version.root)) && std::ranges::all_of(dag_->summands(version.root), finite);
    if (!defined) version.parts.push_back({{dag_->constant(kNaN)}, {}});
    version.submodular = std::ranges::all_of(version.parts, &Part::submodular);
    version.concave = std::ranges::all_of(version.parts, &Part::concave);
    return version;
  }

  Version best_version() {
    Version plain = rewritten(root_, 0, kPlainRewrites);
    if (plain.proved() || (*dag_)[plain.root].opaque) return plain;
    Version bold = rewritten(plain.root, plain.error, kBoldRewrites);
    // A trace of rounding must not pass for a refutation.
    return bold.proved() ? std::move(bold) : rewritten(plain.root, plain.error, {{drop_negligible}});
  }

  Verdict by_hessians(Property property, Version& version) {
    // Where only concavity is wanted, the other search serves just to find suspects.
    const bool is_wanted = property == Property::kConcave || !question_.assumed_concave;
    Budget budget(is_wanted ? interval_work_ : std::min(interval_work_, usual_work_), limits_);
    return prove_by_hessians(property, *dag_, box_, version.parts, budget);
  }

  // Nothing is refuted of a sum with an opaque part, which may make up for the others.
  Refutations refuted(const Version& version, std::span<const Box> suspects, bool rest_alone) {
    if ((*dag_)[version.root].opaque) return {};
    std::vector<const Part*> parts;
    for (const Part& part : version.parts) {
      if (!rest_alone || (!part.concave && !part.submodular)) parts.push_back(&part);
    }
    Budget budget(usual_work_, limits_);
    return refute(*dag_, box_, parts, suspects, budget);
  }

  NodeId with_slopes(NodeId curved) {
    std::vector<Link> summands{{curved, question_.sign}};
    for (const auto& [i, slope] : question_.slopes) {
      if (!box_.fixed(i)) summands.push_back({dag_->variable(i), question_.sign * question_.direction[i] * slope});
    }
    return dag_->flat_sum(summands);
  }

  [[nodiscard]] bool suffices(const Version& version) const {
    return question_.assumed_concave ? version.concave : version.proved();
  }

  Structure structure(Version version, const std::string& proof) {
    Structure result;
    result.function = compile(dag_, {version.root}, indices_below(box_.size()));
    result.error = version.error + rounding_of_constant(dag_->offset(version.root));
    result.submodular = version.submodular;
    result.concave = version.concave;
    const char* both = version.concave ? "DR-submodular and concave, by " : "DR-submodular, by ";
    result.proof = (!suffices(version) ? "" : version.submodular ? both : "concave, by ") + proof;
    result.multilinear = multilinear_variables(*dag_, version.parts, box_.size());
    Vector moduli = question_.wants_moduli ? moduli_of(*dag_, version.parts, box_.size(), limits_) : Vector();
    result.parts = decompose(dag_, shapes_, version.root, std::move(version.parts));
    result.parts.moduli = std::move(moduli);
    return result;
  }

  const Question& question_;
  const Box& box_;
  const Limits& limits_;
  double usual_work_;
  double interval_work_;
  Budget curve_budget_;
  std::shared_ptr<Dag> dag_;
  Shapes shapes_;
  NodeId root_;
  double basis_work_ = Draft::kBasisWork;
  bool refuted_ = false;
};

// The integer variables that can only be at a bound; empty if there are none.
std::vector<bool> two_valued_variables(const Question& question) {
  const Box& box = question.box;
  std::vector<bool> marks(question.integer.size());
  for (int i = 0; i < marks.size(); ++i) marks[i] = question.integer[i] && box.spans_one_step(i);
  return std::ranges::find(marks, true) == marks.end() ? std::vector<bool>() : marks;
}

}  // namespace

Structure analyse(const Formula& formula, const Question& question, const Limits& limits) {
  if (std::optional<Structure> of_calls = structure_of_calls(formula, question)) return *std::move(of_calls);
  // The slopes of the linear variables are taken as given. Folding them a second time might round them differently.
  Box curved_box = question.box;
  for (const Entry& slope : question.slopes) {
    if (!curved_box.fixed(slope.column)) curved_box.lower[slope.column] = curved_box.upper[slope.column] = 0;
  }
  const Formula shared = share_subexpressions(formula, curved_box, question.direction, limits);
  const std::vector<bool> two_valued = two_valued_variables(question);
  Analysis with_lines(shared, question, two_valued, limits);
  Structure straight = with_lines.run();
  if (two_valued.empty() || straight.submodular || straight.concave) return straight;
  // Replacing x^2 by x can also cost a class: -x^2 + 2 x y - y^2 is concave. So without a proof the objective is
  // sampled as it was written, unless only the lines give it a chance, if need be by a reflection.
  Analysis as_written(shared, question, {}, limits);
  Structure curved = as_written.run();
  const bool hopeless = as_written.refuted() && !(with_lines.refuted() && question.assumed_concave) && curved.function;
  return hopeless ? std::move(straight) : std::move(curved);
}

}  // namespace drmax
