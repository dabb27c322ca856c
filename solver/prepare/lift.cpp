#include "solver/prepare/lift.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solver/base/indices.h"
#include "solver/base/words.h"
#include "solver/expression/algebra/quadratic.h"
#include "solver/expression/algebra/sharing.h"
#include "solver/expression/evaluator/evaluator.h"
#include "solver/expression/linear_form.h"
#include "solver/expression/proof/curve.h"
#include "solver/expression/proof/ranges.h"
#include "solver/expression/rewrites/normal_form.h"
#include "solver/expression/terms/decomposition.h"
#include "solver/lifting/identities.h"
#include "solver/prepare/classify_rows.h"

namespace drmax {
namespace {

constexpr double kDomainLeeway = 1e-12;  // of its constant, by which folding may have moved an argument
constexpr double kWorkOfSummary = 1e5;

std::vector<bool> two_valued_variables(const Model& model, bool from_zero) {
  std::vector<bool> marks(model.size());
  for (int i = 0; i < model.size(); ++i)
    marks[i] = model.integer[i] && model.box.spans_one_step(i) && (!from_zero || model.box.lower[i] == 0);
  return marks;
}

double below(double side, double by) { return -Sum(by - side).above() - kRounding * std::abs(by); }

// The summands as a term, if they are all monomials in a finite box.
std::optional<Term> as_quadratic(const std::shared_ptr<Dag>& dag, NodeId root, const Box& box) {
  std::vector<Link> summands;
  for (const Link& summand : dag->summands(root)) {
    if ((*dag)[summand.node].op == Op::kVariable) continue;
    if (!as_monomial(*dag, summand) || !std::isfinite(summand.weight) ||
        (!summands.empty() && summand.node <= summands.back().node))
      return std::nullopt;
    summands.push_back(summand);
  }
  if (summands.empty()) return std::nullopt;
  const NodeId sum = dag->sum(0, summands);
  Term term{dag->support(sum)};
  if (!std::ranges::all_of(term.support, [&](int i) { return box.bounded(i); })) return std::nullopt;
  QuadraticForm form;
  for (const Link& summand : summands) {
    if (const auto monomial = as_monomial(*dag, summand))
      form.monomials.push_back(
          {place_in(term.support, monomial->first), place_in(term.support, monomial->second), monomial->value});
  }
  term.function = compile(dag, {sum}, term.support);
  term.form = std::move(form);
  return term;
}

}  // namespace

bool is_plain(const CurvedRow& row, const Plan& options) {
  return options.reads_formulas() && row.body->plain_formula() != nullptr;
}

// One opaque node over all the functions takes them through the normal form together.
Lift::Lift(Model& model, const SplitObjective& objective, const Input& input)
    : model_(model),
      split_(objective),
      input_(input),
      box_(model.box),
      two_valued_(two_valued_variables(model, false)),
      dag_(std::make_shared<Dag>(input.problem.formula->graph.size(), two_valued_variables(model, true))),
      shapes_(*dag_, box_) {
  Formula all{(objective.plain ? objective.plain : input.problem.formula)->graph};
  Graph& graph = all.graph;
  std::vector<NodeId> bodies(input.problem.rows.size());
  for (const RowFunction& part : input.problem.row_functions) bodies[part.row] = part.node;
  for (const CurvedRow& row : model.curved) {
    if (!is_plain(row, input.options)) continue;
    const double side = row.linear.lower - kWidening * row.tolerance;
    if (!demands_.empty() && demands_.back().row->number == row.number) {
      demands_.back().upper = -side;
      continue;
    }
    LinearForm body{0, row.linear.entries, {{bodies[row.number], row.sign}}};
    for (auto& [i, value] : body.linear) value *= model.frame.direction[i];
    demands_.push_back({node_of(graph, body), side, kInfinity, row.tolerance, &row});
  }
  if (objective.plain) objective_ = scaled(graph, model.frame.sign, objective.plain->root);
  add_domains(graph);
  std::vector<NodeId> roots{objective_.value_or(graph.constant(0))};
  for (const Demand& demand : demands_) roots.push_back(demand.node);
  all.root = graph.apply(Op::kOpaque, roots);
  const NodeId top = normal_form(share_subexpressions(all, box_, model.frame.direction, input.limits), two_valued_,
                                 *dag_, shapes_, input.limits);
  if (objective_) objective_ = dag_->operand(top, 0);
  for (int k = 0; k < demands_.size(); ++k) demands_[k].node = dag_->operand(top, k + 1);
}

// The normal form may drop an operation that has no value somewhere, as in sqrt(x)^2. Its domain stays as a row.
void Lift::add_domains(const Graph& graph) {
  Ranges ranges(graph, model_.in_users_terms(box_));
  std::vector<bool> always(graph.size());
  std::vector<NodeId> of_objective = objective_ ? input_.problem.formula->reported : std::vector<NodeId>();
  if (objective_) of_objective.push_back(*objective_);
  for (const NodeId id : of_objective) {
    always[id] = true;
    may_lack_value_ = may_lack_value_ || !ranges.is_defined(id);
  }
  for (const Demand& demand : demands_) always[demand.node] = true;
  for (NodeId id = graph.size() - 1; id >= 0; --id) {
    const auto operands = graph.operands(id);
    if (!always[id] || operands.empty()) continue;
    const Op op = graph.op(id);
    for (std::size_t k = 0; k < operands.size(); ++k)
      always[operands[k]] = always[operands[k]] || is_evaluated(op, k, kReals);
    const bool is_fixed_power = op == Op::kPower && graph.op(operands[1]) == Op::kConstant;
    const Interval domain = is_fixed_power ? domain_of(Op::kFixedPower, graph.value(operands[1])) : domain_of(op, 0);
    const Interval range = ranges[operands[0]].value_or(kReals);
    if (range.lo < domain.lo || range.hi > domain.hi) demands_.push_back({operands[0], domain.lo, domain.hi, 0});
  }
}

// The search for points wants the terms apart, for their Hessians. It keeps a Dag of its own, which no longer changes.
void Lift::describe_function() {
  if (objective_) {
    const Draft draft = simplified(*objective_);
    const auto dag = std::make_shared<Dag>(*dag_);
    Shapes shapes(*dag, box_);
    Decomposition parts = linear_part(*dag, draft.root, model_.size());
    if (std::optional<Term> quadratic = as_quadratic(dag, draft.root, box_)) {
      parts.terms = {std::move(*quadratic)};
    } else {
      for (const Part& part : split_into_parts(*dag, shapes, draft.root, input_.limits))
        parts.terms.push_back({part.support, compile(dag, part.summand, part.support)});
    }
    model_.function = counted(compile(dag, {*objective_}, indices_below(model_.size())), input_.limits);
    model_.original = framed(input_.black_box, model_.frame);
    model_.error = draft.error + rounding_of_constant(parts.constant);
    model_.parts = std::move(parts);
    model_.compiled = true;
    model_.formula = input_.problem.formula.get();
    model_.linear.assign(model_.size(), true);
    model_.multilinear.assign(model_.size(), false);
    if (!split_.opaque.linear.empty()) add_black_boxes();
  }
  const auto mark = [&](std::span<const int> variables) {
    for (const int i : variables) model_.linear[i] = false;
  };
  for (const Term& term : model_.parts.terms) mark(term.support);
  for (const CurvedRow& row : model_.curved) mark(row.support());
  for (const OrderedSet& set : model_.sets) mark(set.members);
}

void Lift::add_black_boxes() {
  Decomposition& parts = model_.parts;
  parts.constant += split_.opaque.constant;
  std::ranges::transform(parts.linear, split_.opaque.linear, parts.linear.begin(), std::plus());
  for (const Term& term : split_.opaque.terms)
    parts.terms.push_back({term.support, term.flips.empty() ? term.function : framed(term.function, {1, term.flips})});
  model_.error += split_.error;
  model_.function = model_.original;
  model_.formula = nullptr;
  model_.compiled = model_.submodular = model_.concave = false;
}

bool Lift::is_lone_product() const {
  const Links summands = objective_ ? dag_->summands(*objective_) : Links();
  return summands.size() == 1 && (*dag_)[summands[0].node].op == Op::kMultiply;
}

bool Lift::needs_no_lifting() const {
  const std::vector<Term>& terms = model_.parts.terms;
  return objective_ && model_.compiled && terms.size() == 1 && std::holds_alternative<QuadraticForm>(terms[0].form) &&
         model_.curved.empty() && model_.sets.empty() && !may_lack_value_ && std::isfinite(model_.parts.constant) &&
         all_finite(model_.parts.linear);
}

Draft Lift::simplified(NodeId root) {
  Draft draft{*dag_, shapes_, input_.limits, basis_work_, root};
  draft.keeps_jumps = true;
  split_logarithms(draft);
  align_ridges(draft);
  tabulate_two_valued(draft, two_valued_);
  multiply_out_quadratics(draft);
  return draft;
}

Form Lift::wanted_large(Builder& builder, Draft& draft, double floor) {
  take_logarithms(draft, floor);
  name_curves(draft, builder);
  change_basis(draft);
  gather_quadratic(draft);
  return builder.form_of(draft.root);
}

Row Lift::row_of(Builder& builder, const Demand& demand) {
  Draft draft = simplified(demand.node);
  const bool is_one_sided = demand.upper == kInfinity && demand.row != nullptr;
  if (!is_one_sided) gather_quadratic(draft);
  const Form form = is_one_sided ? wanted_large(builder, draft, demand.lower) : builder.form_of(draft.root);
  const double leeway = draft.error + (demand.row == nullptr ? kDomainLeeway * (1 + std::abs(form.constant)) : 0);
  Row row{form.entries, below(demand.lower - leeway, form.constant), -below(-demand.upper - leeway, -form.constant)};
  if (const std::optional<Entry> sum = builder.column_of(row.entries)) row.entries = {*sum};
  return row;
}

Lifting Lift::lifting(double known) {
  Builder builder(dag_, shapes_, box_, model_.integer, model_.frame.direction, input_.limits);
  Lifting& lifting = builder.lifting();
  if (objective_) {
    Draft draft = simplified(*objective_);
    const double counted_error = draft.error;
    lifting.objective =
        wanted_large(builder, draft, split_.opaque.linear.empty() ? std::nextafter(known, kInfinity) : -kInfinity);
    lifting.objective.constant += draft.error - counted_error;
  }
  const Decomposition& opaque = split_.opaque;
  lifting.objective.constant += opaque.constant;
  for (int i = 0; i < opaque.linear.size(); ++i) lifting.objective.entries.push_back({i, opaque.linear[i]});
  for (const Term& term : opaque.terms) lifting.objective.entries.push_back({builder.add_term(term), 1});
  lifting.objective.entries = tidied({lifting.objective.entries}).entries;
  const auto add = [&](Row row, double tolerance) {
    lifting.rows.push_back(tidied(std::move(row)));
    lifting.tolerances.push_back(tolerance);
  };
  for (int k = 0; k < model_.rows.size(); ++k) add(model_.rows[k], model_.tolerance[k]);
  for (const CurvedRow& row : model_.curved) {
    if (is_plain(row, input_.options)) continue;
    Row sum = row.relaxed;
    for (const Term& term : row.terms) sum.entries.push_back({builder.add_term(term), 1});
    add(std::move(sum), row.tolerance);
  }
  for (const Demand& demand : demands_) add(row_of(builder, demand), demand.tolerance);
  for (Row& row : std::span(lifting.rows).first(model_.rows.size())) {
    if (const std::optional<Entry> sum = builder.column_of(row.entries)) row.entries = {*sum};
  }
  add_identities(builder);
  builder.finish();
  lifting.may_lack_value = may_lack_value_;
  return std::move(lifting);
}

bool Lift::has_class(NodeId root, double sign, std::vector<std::vector<int>>* supports) {
  bool all = true;
  for (const Part& part : split_into_parts(*dag_, shapes_, dag_->affine(0, sign, root), input_.limits)) {
    if (part.concave || part.submodular) continue;
    all = false;
    if (supports != nullptr) supports->push_back(part.support);
  }
  return all;
}

std::string Lift::summary() {
  Budget budget(kWorkOfSummary, input_.limits);
  shapes_.refine_with([&](NodeId id, const Shape& axis) { return curve_shape(*dag_, box_, id, axis, budget); });
  std::vector<std::vector<int>> supports;
  std::vector<std::string> items;
  if (objective_ && !has_class(*objective_, 1, &supports)) {
    std::vector<std::string> terms;
    for (const std::vector<int>& support : supports)
      terms.push_back(fmt::format("({})", listed(select(model_.frame.names, support), ", ")));
    items.push_back(fmt::format("the objective's {} in {}", terms.size() == 1 ? "term" : "terms", listed(terms, ", ")));
  }
  std::vector<std::string> rows;
  for (const Demand& demand : demands_) {
    if (demand.row != nullptr &&
        !(has_class(demand.node, 1) && (demand.upper == kInfinity || has_class(demand.node, -1))))
      rows.push_back(demand.row->linear.name);
  }
  if (!rows.empty()) items.push_back(fmt::format("the {} {}", rows.size() == 1 ? "row" : "rows", listed(rows, ", ")));
  if (!model_.sets.empty()) items.push_back(counted(model_.sets.size(), "special ordered set"));
  shapes_.refine_with({});
  if (items.empty()) return "General bounds, since the terms have no class in common.";
  return fmt::format("General bounds, for what is not shown to be of the class: {}.", fmt::join(items, "; "));
}

}  // namespace drmax
