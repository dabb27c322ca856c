#include <fmt/format.h>

#include "solver/expression/excerpt.h"
#include "solver/expression/substitution.h"
#include "solver/model/rows.h"
#include "solver/presolve/naming.h"
#include "solver/presolve/reductions.h"

namespace drmax {
namespace {

// A longer value stands as one atom wherever it is used, or a chain of sums would grow with the square of its length.
constexpr std::size_t kLongestOpenValue = 64;

// Sums are put into each other entry by entry, so that what cancels is gone: 1 - (1 - p) - (p - q) is q.
class Replacer {
 public:
  explicit Replacer(Graph& graph) : graph_(graph), substitute_(graph) {}

  [[nodiscard]] LinearForm operator()(LinearForm form) {
    const std::vector<Entry> linear = std::exchange(form.linear, {});
    form = substitute_(std::move(form));
    for (const Entry& entry : linear) {
      const auto named = values_.find(entry.column);
      named == values_.end() ? form.linear.push_back(entry) : form.add(named->second, entry.value);
    }
    form.tidy();
    return form;
  }

  [[nodiscard]] bool changes(const LinearForm& form) {
    return std::ranges::any_of(form.linear, [&](Entry entry) { return values_.contains(entry.column); }) ||
           std::ranges::any_of(form.atoms, [&](Entry atom) { return substitute_(atom.column) != atom.column; });
  }

  NodeId define(int i, LinearForm value) {
    const NodeId node = node_of(graph_, value);
    substitute_.replace_variable(i, node);
    if (value.atoms.size() > kLongestOpenValue) value.atoms = {{node_of(graph_, {0, {}, value.atoms}), 1}};
    values_[i] = std::move(value);
    return node;
  }

  [[nodiscard]] const LinearForm& value_of(int i) const { return values_.at(i); }

 private:
  Graph& graph_;
  Substitution substitute_;
  std::unordered_map<int, LinearForm> values_;
};

// With no search for what cancels, which is costly in a polynomial of names that are about to be replaced.
AffinePart as_it_stands(const Graph& graph, NodeId root) {
  LinearForm form = flattened(graph, root);
  return {form.constant, std::move(form.linear), support_of(graph, form.atoms)};
}

LinearForm value_of(const Naming& naming, Replacer& replace, Graph& graph) {
  if (naming.other_values.empty()) return replace(naming.value);
  std::vector<NodeId> ceilings{node_of(graph, replace(naming.value))};
  for (const LinearForm& other : naming.other_values) ceilings.push_back(node_of(graph, replace(other)));
  return {0, {}, {{graph.apply(naming.push > 0 ? Op::kMin : Op::kMax, ceilings), 1}}};
}

// Where a row has held the variable back, it may as well stop at its bound in that direction.
Row bounds_that_matter(const Naming& naming, const Variable& variable) {
  return {{}, naming.push < 0 ? -kInfinity : variable.lower, naming.push > 0 ? kInfinity : variable.upper};
}

ObjectiveVariable as_objective(int column, const AffinePart& objective, Sense sense, const Variable& t, Row& bounds) {
  const double slope = objective.linear[0].value;
  const bool rises = (slope > 0) == (sense == Sense::kMaximize);
  const double none = rises ? kInfinity : -kInfinity;
  const double floor = std::exchange(rises ? bounds.lower : bounds.upper, -none);
  return {column, objective.constant,        slope,
          floor,  rises ? t.upper : t.lower, std::isfinite(rises ? bounds.upper : bounds.lower)};
}

}  // namespace

NamedVariables replace_named_variables(Workpiece& work) {
  Formula& formula = work.own_formula();
  const AffinePart objective = as_it_stands(formula.graph, formula.root);
  const std::vector<Naming> namings = find_namings(work, objective);
  NamedVariables named;
  Replacer replace(formula.graph);
  std::vector<bool> has_named(work.rows.size());
  for (const Naming& naming : namings) {
    work.limits.check();
    named.definitions.push_back(
        {naming.column, naming.row, replace.define(naming.column, value_of(naming, replace, formula.graph))});
    Variable& variable = work.variables[naming.column];
    Row bounds = bounds_that_matter(naming, variable);
    if (is_objective(objective, naming.column))
      named.objective = as_objective(naming.column, objective, work.sense(), variable, bounds);
    // A value beyond its bound is put back on it, which moves the user's rows by its weight in them.
    const double scale = 2 * std::max(1.0, naming.weight);
    Row& row = work.rows[naming.row];
    row = {{},
           scale * bounds.lower,
           scale * bounds.upper,
           fmt::format("{} with the bounds of {}", row.name, variable.name)};
    LinearForm body;
    if (has_sides(row)) body.add(replace.value_of(naming.column), scale);
    work.set_body(naming.row, std::move(body));
    has_named[naming.row] = true;
    for (const int k : naming.other_rows) {
      work.rows[k] = {.name = work.rows[k].name};
      work.atoms[k].clear();
    }
    variable = {.lower = 0, .upper = 0, .name = variable.name};
  }
  for (int k = 0; k < work.rows.size() && !namings.empty(); ++k) {
    work.limits.check();
    if (LinearForm body = work.body(k); !has_named[k] && replace.changes(body))
      work.set_body(k, replace(std::move(body)));
  }
  if (LinearForm goal = flattened(formula.graph, formula.root); replace.changes(goal))
    formula.root = node_of(formula.graph, replace(std::move(goal)));
  return named;
}

}  // namespace drmax
