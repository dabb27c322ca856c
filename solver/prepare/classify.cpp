#include "solver/prepare/classify.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/base/indices.h"
#include "solver/check/by_values.h"
#include "solver/check/sampler.h"
#include "solver/check/steps.h"
#include "solver/check/watch.h"
#include "solver/expression/structure.h"
#include "solver/model/far_sides.h"
#include "solver/prepare/classify_parts.h"
#include "solver/prepare/outline.h"

namespace drmax {
namespace {

constexpr int kPointsOfBlackBox = 200;
constexpr int kPointsOfFormula = 2000;  // they cost far less
constexpr int kComparisonsOfValues = 100;
constexpr int kComparisonsPerVariable = 3;
constexpr int kMostComparisons = 1000;
constexpr int kLargeTerm = 256;
constexpr int kMostSuspects = 64;
constexpr int kPointsInSuspect = 48;
constexpr int kMostReflections = 4;
constexpr double kWatchedRadius = 1e3;
constexpr double kEffortForProof = 100;  // under check=2
constexpr double kEffortBeforeRefusal = 30;

class Classifier {
 public:
  Classifier(Model& model, Solution& best, const Input& input, bool termwise)
      : model_(model), best_(best), input_(input), options_(input.options), termwise_(termwise), signs_(model.size()) {}

  void run() {
    describe_function();
    if (has_values_only()) return go_by_values();
    if (options_.has_fallback && options_.check != 0 && is_beyond_reflection() && is_refuted())
      throw Halt{Status::kOutsideClass, first_witness_};
    for (int reflections = 0; options_.check != 0 && !is_proved(); ++reflections) {
      if (passes_sampling() && !is_refuted()) break;
      if (reflects(reflections)) {
        describe_function();
      } else if (!proves_concave()) {
        throw Halt{Status::kOutsideClass, first_witness_};
      }
    }
    if (options_.check == 2 && !is_proved() && std::exchange(effort_, kEffortForProof) < kEffortForProof)
      describe_function();
    if (options_.check != 0 && !is_proved()) {
      if (options_.has_fallback && model_.compiled) check_spikes();
      check_bounds();
    }
    conclude();
  }

 private:
  [[nodiscard]] bool has_values_only() const { return input_.problem.values_only && !model_.compiled; }

  void go_by_values() {
    if (assumes_concave() || options_.from_paper()) {
      throw Halt{Status::kUnsupported,
                 fmt::format("{} gives values alone, and {} needs its gradient; leave out that option",
                             model_.frame.subject, assumes_concave() ? "concave=1" : "method=" + options_.method)};
    }
    if (options_.check == 1) {
      Box box = box_within(kWatchedRadius);
      static_cast<void>(round_inward(box, model_.integer));
      check_by_values(*model_.function, box, model_,
                      std::min(kComparisonsOfValues + kComparisonsPerVariable * model_.size(), kMostComparisons),
                      options_.seed, input_.limits);
    }
    conclude();
  }

  [[nodiscard]] bool is_proved() const {
    if (options_.from_paper()) return structure_.submodular;
    const auto has_class = [](const Term& term) { return term.concave || term.submodular; };
    if (termwise_ && model_.compiled && std::ranges::all_of(model_.parts.terms, has_class)) return true;
    return structure_.concave || (structure_.submodular && options_.concave == 0);
  }

  [[nodiscard]] bool assumes_concave() const { return options_.assumes_concave(); }

  [[nodiscard]] Structure analysed(double effort, bool as_concave) const {
    const Problem& problem = input_.problem;
    if (!problem.formula || !uses_formula_) return {};
    Question question{model_.frame.sign, model_.frame.direction, model_.box, model_.integer, effort, as_concave};
    for (int i = 0; i < model_.size(); ++i) {
      if (const auto slope = problem.variables[i].slope) question.slopes.push_back({i, *slope});
    }
    question.wants_moduli = needs_enclosing(model_);
    return analyse(*problem.formula, question, input_.limits);
  }

  void describe_function() { adopt(analysed(effort_, assumes_concave())); }

  // The last chance of a function that no reflection has made DR-submodular.
  bool proves_concave() {
    if (signs_.bends_upward() || assumes_concave()) return false;
    if (!model_.compiled || structure_.refuted.concave || options_.from_paper() || effort_ == kEffortForProof)
      return false;
    Structure structure = analysed(options_.check == 2 ? kEffortForProof : kEffortBeforeRefusal, /*as_concave=*/true);
    if (structure.concave) adopt(std::move(structure));
    return is_proved();
  }

  void adopt(Structure structure) {
    const Problem& problem = input_.problem;
    structure_ = std::move(structure);
    model_.original = framed(input_.black_box, model_.frame);
    model_.compiled = structure_.function != nullptr;
    model_.formula = model_.compiled ? problem.formula.get() : nullptr;
    if (model_.compiled) {
      model_.function = counted(structure_.function, input_.limits);
      model_.parts = std::move(structure_.parts);
      model_.error = structure_.error;
      model_.multilinear = structure_.multilinear;
      model_.linear.assign(model_.size(), true);
      for (Term& term : model_.parts.terms) {
        for (const int i : term.support) model_.linear[i] = false;
        if (term.support.size() > kLargeTerm) term.function = interruptible(term.function, input_.limits);
      }
    } else {
      structure_.submodular = structure_.concave = false;
      model_.function = model_.original;
      model_.parts = {0, Vector(model_.size())};
      for (int i = 0; i < model_.size(); ++i) {
        model_.linear[i] = problem.variables[i].slope.has_value();
        model_.parts.linear[i] = model_.frame.sign * model_.frame.direction[i] * problem.variables[i].slope.value_or(0);
      }
      model_.multilinear = model_.linear;
    }
  }

  // It is finite, with the linear variables held.
  [[nodiscard]] Box box_within(double radius) const {
    Box box = trial_box(model_, model_.start, radius);
    for (int i = 0; i < model_.size(); ++i) {
      if (model_.linear[i]) box.lower[i] = box.upper[i] = box.clamp(i, 0);
    }
    return box;
  }

  // Far from 0, the terms of a simplified formula cancel its affine part, and so its values round at that size.
  [[nodiscard]] Inspector inspector_within(double radius) const {
    Box box = box_within(radius);
    Sum affine(model_.parts.constant);
    for (int i = 0; i < model_.size(); ++i) affine += model_.parts.linear[i] * box.clamp(i, 0);
    const double rounding = std::isfinite(affine.magnitude()) ? kRounding * affine.magnitude() : 0;
    return {*model_.function, std::move(box), model_.frame, assumes_concave(), rounding};
  }

  std::optional<Witness> find_witness(Sampler& sampler, const Inspector& inspector,
                                      std::span<const int> support) const {
    const int points = model_.compiled ? kPointsOfFormula : kPointsOfBlackBox;
    std::optional<Witness> witness = sampler.search(inspector, inspector.box(), points);
    for (int k = 0; k < structure_.suspects.size() && k < kMostSuspects && !witness; ++k) {
      Box region = structure_.suspects[k].select(support);
      region = {inspector.box().clamp(region.lower), inspector.box().clamp(region.upper)};
      witness = sampler.search(inspector, region, kPointsInSuspect);
    }
    return witness;
  }

  bool passes_sampling() {
    Sampler sampler(options_, input_.limits, signs_, model_.frame.direction);
    const std::vector<int> all = indices_below(model_.size());
    for (const double radius : needs_enclosing(model_) ? Vector{4, 1e3, 1e7, 1e12} : Vector{4}) {
      const Inspector inspector = inspector_within(radius);
      if (radius == 4) sampler.check_domain(inspector);  // far out, values may overflow
      if (radius == 4 && !model_.compiled) sampler.check_gradient(inspector);
      if (const auto witness = find_witness(sampler, inspector, all)) {
        if (first_witness_.empty() && !refutation()) inspector.blame_imprecision(*witness);
        if (first_witness_.empty()) first_witness_ = inspector.describe(*witness);
        learn_from_refutation();
        return false;
      }
    }
    return true;
  }

  [[nodiscard]] const std::optional<Refutation>& refutation() const {
    return assumes_concave() ? structure_.refuted.concave : structure_.refuted.submodular;
  }

  [[nodiscard]] bool is_beyond_reflection() const {
    return refutation() && refutation()->first >= 0 && refutation()->first == refutation()->second;
  }

  void learn_from_refutation() {
    if (!refutation() || refutation()->first < 0) return;
    const auto& [at, i, j] = *refutation();
    signs_.record(i, j, model_.frame.direction[i] * model_.frame.direction[j]);
  }

  // What the formula shows stands, whatever the samples have missed.
  bool is_refuted() {
    if (!refutation()) return false;
    if (first_witness_.empty()) first_witness_ = inspector_within(kWatchedRadius).describe(*refutation());
    learn_from_refutation();
    return true;
  }

  void check_spikes() {
    if (structure_.spikes.is_inside)
      throw Halt{Status::kOutsideClass, model_.frame.subject + " tests for equality, and so may jump"};
    Sampler(options_, input_.limits, signs_, model_.frame.direction)
        .check_faces(inspector_within(kWatchedRadius), structure_.spikes.faces);
  }

  // At a singular corner the compiled formula may round to a huge value where the user's has none; so the user's own
  // objective has the last word, and then serves the search.
  void check_bounds() {
    try {
      const Inspector inspector = inspector_within(kWatchedRadius);
      Sampler sampler(options_, input_.limits, signs_, model_.frame.direction);
      sampler.check_bounds(inspector);
      sampler.check_whole_values(inspector, model_.integer);
    } catch (const Halt& halt) {
      if (halt.status != Status::kOutsideClass || !model_.compiled) throw;
      uses_formula_ = false;
      describe_function();
      check_bounds();
    }
  }

  bool reflects(int reflections) {
    Vector flips = signs_.directions();
    for (int i = 0; i < model_.size(); ++i) flips[i] *= model_.frame.direction[i];
    if (assumes_concave() || !signs_.consistent() || reflections == kMostReflections ||
        std::ranges::count(flips, -1) == 0) {
      return false;
    }
    reflect(model_, flips);
    for (int i = 0; i < best_.x.size(); ++i) best_.x[i] *= flips[i];
    return true;
  }

  void conclude() {
    const bool proved = is_proved();
    if (!proved && options_.check == 2) {
      const std::string why = model_.compiled ? structure_.proof : "there is no formula to prove it from";
      throw Halt{Status::kUnsupported, fmt::format("check=2 asks for a proof of the class, and none was found: {}; "
                                                   "check=1 accepts a sampled check",
                                                   why)};
    }
    model_.concave = !options_.from_paper() && (structure_.concave || (assumes_concave() && !proved));
    model_.submodular = structure_.submodular || (!proved && !assumes_concave());
    const Assumption checked = proved ? Assumption::kProved : Assumption::kSampled;
    model_.assumption = options_.check == 0 ? Assumption::kUnchecked : checked;
    if (!proved && !has_values_only()) model_.function = on_trust(model_.function, inspector_within(kWatchedRadius));
    if (!terms_serve()) gather_terms();
    if (!std::isfinite(model_.parts.constant) || !all_finite(model_.parts.linear)) {
      throw Halt{Status::kObjectiveFailed,
                 model_.frame.subject + " is undefined at every point; correct its constants"};
    }
    for (Term& term : model_.parts.terms) term.concave = term.concave || (term.submodular && term.support.size() == 1);
    if (!options_.from_paper())
      model_.concave = model_.concave || std::ranges::all_of(model_.parts.terms, &Term::concave);
    tell();
  }

  [[nodiscard]] SharedFunction on_trust(SharedFunction f, const Inspector& inspector) const {
    f = with_least_steps(std::move(f), inspector);
    return options_.check == 0 ? f : watched(std::move(f), inspector, Scrutiny(options_));
  }

  // Can the terms be bounded one by one? The part that was not understood must then be of the class by itself.
  bool terms_serve() {
    std::vector<Term>& terms = model_.parts.terms;
    if (!model_.compiled || options_.from_paper()) return false;
    if (model_.concave) return std::ranges::all_of(terms, &Term::concave);
    if (terms.empty() || terms.back().concave || terms.back().submodular) return true;
    if (terms.size() == 1 || model_.assumption != Assumption::kSampled || needs_enclosing(model_)) return false;
    if (structure_.rest_needs_others) return false;
    Term& rest = terms.back();
    const Frame frame{model_.frame.sign,
                      select(model_.frame.direction, rest.support),
                      select(model_.frame.names, rest.support),
                      {},
                      model_.frame.subject};
    const Inspector inspector(*rest.function, model_.box.select(rest.support), frame, false);
    Signs signs(inspector.box().size());
    Sampler sampler(options_, input_.limits, signs, frame.direction);
    if (find_witness(sampler, inspector, rest.support)) return false;
    try {
      sampler.check_bounds(inspector);
      sampler.check_whole_values(inspector, select(model_.integer, rest.support));
    } catch (const Halt& halt) {
      if (withdraws_bounds(halt.status)) return false;
      throw;
    }
    rest.function = on_trust(rest.function, inspector);
    rest.submodular = true;
    rest.form = {};
    return true;
  }

  // Makes one term of all that is not linear.
  void gather_terms() {
    Term whole{.concave = model_.concave, .submodular = model_.submodular};
    for (int i = 0; i < model_.size(); ++i) {
      if (model_.linear[i]) continue;
      whole.support.push_back(i);
      model_.parts.linear[i] = 0;
    }
    whole.function = restricted(model_.function, whole.support, model_.size());
    model_.parts.constant = 0;
    model_.parts.moduli.clear();
    model_.parts.terms = {whole};
    if (!whole.support.empty()) return;
    model_.parts.terms.clear();
    model_.parts.constant = whole.function->value({});
  }

  void tell() const {
    if (options_.check == 0 || structure_.proof.empty()) return;
    input_.note(fmt::format("{}: {}", is_proved() ? "Class proved" : "Class not proved, so sampled", structure_.proof));
  }

  Model& model_;
  Solution& best_;
  const Input& input_;
  const Plan& options_;
  bool termwise_;
  // With the general bounds to fall back on, a long proof is tried only for what has passed the samples.
  double effort_ = std::array{0.0, 1.0, options_.has_fallback ? 1.0 : kEffortForProof}[options_.check];
  Structure structure_;
  bool uses_formula_ = options_.reads_formulas();
  Signs signs_;
  std::string first_witness_;
};

}  // namespace

void classify(Model& model, Solution& best, const Input& input) {
  if (!classify_in_parts(model, input)) Classifier(model, best, input, false).run();
}

Model classified(const std::shared_ptr<const Body>& body, double sign, std::string subject, const Model& model,
                 const Plan& options, Limits& limits) {
  const std::vector<int>& support = body->support();
  const BlackBox& black_box = body->black_box();
  Model own;
  own.frame = {sign, Vector(support.size(), 1), select(model.frame.names, support), {}, std::move(subject)};
  own.box = model.box.select(support);
  own.box.reflect(select(model.frame.direction, support));
  own.declared = own.box;
  own.integer = select(model.integer, support);
  own.linear = own.written_linear = std::vector<bool>(support.size());
  own.start = generic_middle(without_far_sides(own));
  Solution none;
  const Input input{black_box.problem(), options, {body, &black_box}, limits, [](std::string_view) {}, [] {}};
  if (!classify_in_parts(own, input)) Classifier(own, none, input, true).run();
  return own;
}

Term embedded(Term term, std::span<const int> support, Point flips) {
  term.flips = select(flips, term.support);
  if (std::ranges::count(term.flips, -1) == 0) term.flips.clear();
  term.support = select(support, term.support);
  return term;
}

}  // namespace drmax
