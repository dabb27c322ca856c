#include "solver/presolve/workpiece.h"

#include <fmt/format.h>

#include "solver/expression/affine_part.h"
#include "solver/expression/evaluator/plain.h"
#include "solver/expression/excerpt.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr NodeId kLargeGraph = 10000;
constexpr std::size_t kMostEntriesWrittenOut = 50'000'000;

void require_finite(double constant, std::span<const Entry> entries, std::string_view name) {
  if (std::isfinite(constant) && std::ranges::all_of(entries, [](Entry entry) { return std::isfinite(entry.value); }))
    return;
  throw InputError(
      fmt::format("{} has a constant or coefficient that is infinite or undefined. Check its data.", name));
}

// A call with constant arguments has no variable, yet its value is not known.
bool is_affine(const AffinePart& part, const Graph& graph, NodeId root) {
  return part.nonlinear.empty() && !has_opaque_part(graph, root);
}

// The search for what cancels costs as much as reading a large formula, and only a variable with no bound needs it.
AffinePart affine_part_of_objective(const Formula& formula, const std::vector<Variable>& variables) {
  const auto is_whole_and_bounded = [](const Variable& x) { return x.integer && std::isfinite(x.upper - x.lower); };
  if (formula.graph.size() < kLargeGraph || !std::ranges::all_of(variables, is_whole_and_bounded))
    return affine_part(formula.graph, formula.root);
  LinearForm form = flattened(formula.graph, formula.root);
  return {form.constant, std::move(form.linear), nonlinear_support(formula.graph, formula.root)};
}

// Where a value that is only reported does not exist, no point is feasible. So a variable which decides that has no
// slope, even if the objective itself is linear in it.
void set_slopes(const Formula& formula, std::vector<Variable>& variables) {
  const AffinePart objective = affine_part_of_objective(formula, variables);
  require_finite(objective.constant, objective.linear, formula.name);
  for (Variable& variable : variables) variable.slope = 0;
  for (const auto& [column, value] : objective.linear) variables[column].slope = value;
  for (const int column : objective.nonlinear) variables[column].slope.reset();
  for (const int column : objective.fragile) variables[column].slope.reset();
  for (const OrderedSet& set : formula.sets) {
    for (const int column : set.members) variables[column].slope.reset();
  }
  for (const NodeId id : formula.reported) {
    for (const int column : affine_part(formula.graph, id).fragile) variables[column].slope.reset();
  }
}

}  // namespace

Workpiece::Workpiece(const Problem& problem, const Plan& options, const Limits& limits)
    : options(options),
      limits(limits),
      variables(problem.variables),
      rows(problem.rows),
      atoms(rows.size()),
      given_(problem),
      formula_(problem.formula) {
  std::size_t written_out = 0;
  for (const RowFunction& function : problem.row_functions) {
    limits.check();
    Row& row = rows[function.row];
    if (!has_sides(row)) continue;
    AffinePart part = affine_part(graph(), function.node, row.entries);
    require_finite(part.constant, part.linear, row.name);
    written_out += part.linear.size() + std::max(part.nonlinear.size(), part.fragile.size());
    if (written_out > kMostEntriesWrittenOut) {
      throw InputError(fmt::format("With their expressions written out, the rows pass the limit of {} nonzeros.",
                                   kMostEntriesWrittenOut));
    }
    LinearForm body{part.constant, std::move(part.linear)};
    if (!is_affine(part, graph(), function.node)) {
      body = flattened(graph(), function.node);
      body.add({0, row.entries}, 1);
      body.tidy();
    }
    row = {std::move(body.linear), row.lower - body.constant, row.upper - body.constant, std::move(row.name)};
    atoms[function.row] = std::move(body.atoms);
  }
  for (Row& row : rows) {
    if (!has_sides(row)) row.entries.clear();
    row = tidied(std::move(row));
  }
}

Formula& Workpiece::own_formula() {
  if (!own_) formula_ = own_ = std::make_shared<Formula>(*formula_);
  return *own_;
}

bool Workpiece::has_curved_rows() const {
  return std::ranges::any_of(atoms, [](const std::vector<Entry>& list) { return !list.empty(); });
}

void Workpiece::set_body(int k, LinearForm body) {
  body.tidy();
  if (!body.atoms.empty()) {
    const NodeId root = node_of(own_formula().graph, {0, {}, body.atoms});
    AffinePart part = affine_part(graph(), root, body.linear);
    if (is_affine(part, graph(), root) && std::isfinite(part.constant))
      body = {body.constant + part.constant, std::move(part.linear)};
  }
  rows[k].entries = std::move(body.linear);
  rows[k].lower -= body.constant;
  rows[k].upper -= body.constant;
  atoms[k] = std::move(body.atoms);
}

const Box& Workpiece::box() {
  if (box_) return *box_;
  Box declared;
  std::vector<bool> whole;
  for (int i = 0; i < variables.size(); ++i) {
    declared.lower.push_back(variables[i].lower);
    declared.upper.push_back(variables[i].upper);
    whole.push_back(is_whole(i));
  }
  std::vector<Row> linear;
  for (int k = 0; k < rows.size(); ++k) {
    if (!is_curved(k)) linear.push_back(rows[k]);
  }
  Box narrow = declared;
  return box_.emplace(propagate(narrow, linear, whole) ? std::move(narrow) : std::move(declared));
}

void Workpiece::renew_box() {
  const Box before = box();
  box_.reset();
  const Box now = box();
  for (int i = 0; i < before.size(); ++i) {
    Variable& variable = variables[i];
    if (variable.lower == variable.upper) continue;
    const auto is_lost = [](double old_end, double loss) { return loss > 1e-9 * (1 + std::abs(old_end)); };
    if (is_lost(before.lower[i], before.lower[i] - now.lower[i])) variable.lower = before.lower[i];
    if (is_lost(before.upper[i], now.upper[i] - before.upper[i])) variable.upper = before.upper[i];
  }
  box_.reset();
}

Problem Workpiece::finished() && {
  Problem problem{given_.sense};
  for (int k = 0; k < rows.size(); ++k) {
    if (is_curved(k))
      problem.row_functions.push_back({.row = k, .node = node_of(own_formula().graph, {0, {}, atoms[k]})});
  }
  set_slopes(formula(), variables);
  const bool is_same = formula().root == given_.formula->root && formula().reported == given_.formula->reported &&
                       variables.size() == given_.variables.size();
  problem.objective = is_same ? std::cref(given_.objective) : function_of(formula_, static_cast<int>(variables.size()));
  problem.variables = std::move(variables);
  problem.rows = std::move(rows);
  problem.formula = formula_;
  problem.values_only = given_.values_only;
  return problem;
}

}  // namespace drmax
