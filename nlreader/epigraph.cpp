#include "nlreader/epigraph.h"

#include <fmt/core.h>

#include <algorithm>

#include "nlreader/linear_form.h"
#include "solver/base/gap.h"

namespace drmax::nl {
namespace {

// For each variable its linear entries, each with its row in the place of the column.
std::vector<std::vector<Entry>> transposed(std::span<const Form> rows, int variables) {
  std::vector<std::vector<Entry>> columns(variables);
  for (int k = 0; k < rows.size(); ++k) {
    for (const auto& [column, value] : rows[k].affine.linear) columns[column].push_back({k, value});
  }
  return columns;
}

int finite_bounds(const Variable& variable) {
  return static_cast<int>(variable.lower > -kInfinity) + static_cast<int>(variable.upper < kInfinity);
}

// The continuous variables that are nonlinear nowhere. Those with fewer bounds come first: they give up less.
std::vector<int> candidates(const Contents& contents, const Form& objective, std::span<const Form> rows, bool relax) {
  std::vector<bool> nonlinear(contents.variables.size());
  const auto mark = [&](const Form& form) {
    for (const int i : form.affine.nonlinear) nonlinear[i] = true;
    for (const int i : form.affine.fragile) nonlinear[i] = true;
  };
  mark(objective);
  std::ranges::for_each(rows, mark);
  std::vector<int> columns;
  for (int i = 0; i < nonlinear.size(); ++i) {
    const Variable& variable = contents.variables[i];
    if (!nonlinear[i] && (!variable.integer || relax) && variable.lower < variable.upper) columns.push_back(i);
  }
  std::ranges::stable_sort(columns, {}, [&](int i) { return finite_bounds(contents.variables[i]); });
  return columns;
}

// The side of the row that t meets as it moves in the direction `push`.
double side_met(const Contents::Constraint& row, double coefficient, double push) {
  return push * coefficient > 0 ? row.upper : row.lower;
}

// Fills in the ceilings, and tells whether each row of t is one.
bool find_ceilings(Epigraph& t, std::span<const Entry> column, const Contents& contents) {
  if (t.slope == 0) {  // t only reports a value, and must be free to take any
    if (finite_bounds(t.variable) > 0 || column.size() > 1) return false;
    t.push = std::isfinite(side_met(contents.rows[column[0].column], column[0].value, 1)) ? 1 : -1;
  }
  for (const auto& [k, coefficient] : column) {
    const Contents::Constraint& row = contents.rows[k];
    if (std::isinf(side_met(row, coefficient, t.push)) || row.lower > row.upper) return false;
    t.rigid = t.rigid || std::isfinite(side_met(row, coefficient, -t.push));
    t.ceilings.push_back({k, coefficient});
  }
  return !t.rigid || column.size() == 1;
}

void remove_column(Body& body, int column) {
  std::erase_if(body.linear, [&](const Entry& entry) { return entry.column == column; });
}

// A cap bends the objective, which may cost it its class. For a sole t it can as well be applied to the result.
bool cap_is_in_formula(const Epigraph& t) { return !t.rigid && !t.sole_offset && std::isfinite(t.cap()); }

// Builds the ceilings, and returns the expression that stands for t.
NodeId express(Epigraph& t, Contents& contents) {
  Graph& graph = contents.expressions.graph();
  std::vector<NodeId> values;
  for (Epigraph::Ceiling& ceiling : t.ceilings) {
    Contents::Constraint& row = contents.rows[ceiling.row];
    remove_column(row.body, t.column);
    const double side = side_met(row, ceiling.coefficient, t.push);
    const NodeId excess = sum_of(graph, {node_of(graph, row.body), graph.constant(-side)});
    values.push_back(ceiling.tight_at = scaled(graph, -1 / ceiling.coefficient, excess));
  }
  if (cap_is_in_formula(t)) values.push_back(graph.constant(t.cap()));
  return values.size() == 1 ? values[0] : graph.apply(t.push > 0 ? Op::kMin : Op::kMax, values);
}

// The objective cannot pass its value at the cap of a sole t.
void apply_cap(const Epigraph& t, Result& result) {
  const double best = *t.sole_offset + t.slope * t.cap();
  const auto limit = [&](std::optional<double>& value) {
    if (value) value = t.push * t.slope > 0 ? std::min(*value, best) : std::max(*value, best);
  };
  limit(result.objective);
  limit(result.bound);
  for (Progress& step : result.trace) {
    limit(step.objective);
    limit(step.bound);
  }
}

// The objective grows with the side of the one row that holds t. If several do, it has no such rate.
void restore_duals(const Epigraph& t, Point tight_at, double value, double feastol, Vector& duals) {
  const auto holds = [&](double ceiling) {
    return std::abs(ceiling - value) <= feastol * std::max(1.0, std::abs(value));
  };
  const auto holding = std::ranges::count_if(tight_at, holds);
  if (holding > 1) duals.clear();
  if (duals.empty()) return;
  if (holding == 0 && t.sole_offset) std::ranges::fill(duals, 0.0);  // t is at its cap, whatever the rows allow
  for (int k = 0; k < t.ceilings.size(); ++k) {
    duals[t.ceilings[k].row] = holds(tight_at[k]) ? t.slope / t.ceilings[k].coefficient : 0;
  }
}

// Moves the objective with t, and tells whether the status still holds. A large slope can make much of a tiny shift.
bool shift_objective(const Epigraph& t, double shift, const Options& options, Result& result) {
  if (!result.objective) return true;
  const double objective = *(result.objective = *result.objective + t.slope * shift);
  if (!result.bound) return true;
  const double gap = (t.push * t.slope > 0 ? 1 : -1) * (*result.bound - objective);
  const double allowed = allowed_gap(options, objective);
  if (gap < -allowed || (gap > allowed && result.status == Status::kOptimal)) return false;
  if (gap < 0) result.bound = objective;
  return true;
}

// Puts t into the point, and tells whether it lies within its bounds.
bool restore_value(const Epigraph& t, Point tight_at, const Options& options, Result& result) {
  if (!all_finite(tight_at)) return false;
  double value = t.push > 0 ? std::ranges::min(tight_at) : std::ranges::max(tight_at);
  if (!t.rigid && t.push * value > t.push * t.cap()) value = t.cap();
  result.x[t.column] = std::clamp(value, t.variable.lower, t.variable.upper);
  restore_duals(t, tight_at, value, options.feastol, result.duals);
  const double shift = result.x[t.column] - value;
  if (shift == 0) return true;
  double coefficient = 0;
  for (const Epigraph::Ceiling& ceiling : t.ceilings)
    coefficient = std::max(coefficient, std::abs(ceiling.coefficient));
  const double violation = coefficient * std::abs(shift);
  result.violation = std::max(result.violation, violation);
  const double size =
      coefficient * (finite_bounds(t.variable) == 2 ? std::max(-t.variable.lower, t.variable.upper) : 1);
  return violation <= options.feastol * std::min(size, 1.0) && shift_objective(t, shift, options, result);
}

// No class is needed to see that nothing is better than a sole t at its cap.
void close_at_cap(const Epigraph& t, Result& result) {
  if (!t.sole_offset || result.x.empty() || result.x[t.column] != t.cap()) return;
  if (result.status != Status::kUnsupported) return;
  result.status = Status::kOptimal;
  result.reason.clear();
  result.bound = result.objective;
}

// Does the bound show that a sole t cannot reach its floor?
bool falls_short(const Epigraph& t, const Result& result) {
  return t.sole_offset && result.bound && t.push * ((*result.bound - *t.sole_offset) / t.slope - t.floor()) < 0;
}

// Does a ray of the relaxation keep t defined, and within its bounds?
bool admits_rays(const Epigraph& t) {
  if (t.slope == 0) return !t.open_domain;  // the solver has not seen its expression
  if (t.sole_offset) return std::isinf(t.cap());
  return std::isinf(t.floor()) && (std::isinf(t.cap()) || cap_is_in_formula(t));
}

void drop_point(Result& result) {
  result.x.clear();
  result.duals.clear();
  result.objective.reset();
  result.violation = 0;
  for (Progress& step : result.trace) step.objective.reset();
}

void refuse_bounds(const Epigraph& t, Result& result) {
  result.status = Status::kUnsupported;
  result.bound.reset();
  if (finite_bounds(t.variable) == 0) {
    result.reason = fmt::format(
        "The variable {} stands for a nonlinear expression that may be undefined where the objective leads. Give the "
        "variables of that expression bounds within which it is defined.",
        t.variable.name);
    return;
  }
  result.reason = fmt::format(
      "The variable {0} stands for a nonlinear expression, which the optimum would take out of the bounds [{1}, {2}] "
      "or leave undefined. That makes it a nonlinear constraint. Remove or widen the bounds of {0}.",
      t.variable.name, t.variable.lower, t.variable.upper);
}

}  // namespace

std::vector<Epigraph> eliminate_epigraphs(Contents& contents, Contents::Goal& goal, const Form& objective,
                                          std::span<const Form> rows, const Options& options) {
  if (std::ranges::none_of(rows, &Form::curved)) return {};
  const auto columns = transposed(rows, contents.header.variables);
  Vector slopes(contents.header.variables);
  for (const auto& [column, value] : objective.affine.linear) slopes[column] = value;
  const double sign = goal.sense == Sense::kMaximize ? 1 : -1;

  std::vector<Epigraph> epigraphs;
  std::vector<bool> taken(rows.size());
  std::vector<bool> eliminated(contents.header.variables);
  std::vector<NodeId> terms{goal.body.expression};
  Graph& graph = contents.expressions.graph();
  for (const int i : candidates(contents, objective, rows, options.relax != 0)) {
    if (std::ranges::none_of(columns[i], [&](const Entry& entry) { return rows[entry.column].curved; })) continue;
    if (std::ranges::any_of(columns[i], [&](const Entry& entry) { return taken[entry.column]; })) continue;
    Epigraph t{i, contents.variables[i], slopes[i], sign * slopes[i] > 0 ? 1.0 : -1.0};
    if (!find_ceilings(t, columns[i], contents)) continue;
    if (t.slope != 0 && !objective.curved && objective.affine.linear.size() == 1)
      t.sole_offset = objective.affine.constant;
    const auto lacks_bound = [&](int j) { return finite_bounds(contents.variables[j]) < 2; };
    for (const Entry& entry : columns[i]) {
      const AffinePart& row = rows[entry.column].affine;
      t.open_domain |= std::ranges::any_of(row.nonlinear, lacks_bound);
      t.fragile.insert(t.fragile.end(), row.fragile.begin(), row.fragile.end());
    }
    const NodeId value = express(t, contents);
    if (t.slope != 0) terms.push_back(scaled(graph, t.slope, value));
    for (const Entry& entry : columns[i]) taken[entry.column] = true;
    eliminated[i] = true;
    epigraphs.push_back(std::move(t));
  }
  std::erase_if(goal.body.linear, [&](const Entry& entry) { return eliminated[entry.column]; });
  goal.body.expression = sum_of(graph, std::move(terms));
  return epigraphs;
}

void restore_epigraphs(std::span<const Epigraph> epigraphs, Point tight_at, const Options& options, Result& result) {
  for (const Epigraph& t : epigraphs) {
    if (t.sole_offset && !t.rigid && std::isfinite(t.cap())) apply_cap(t, result);
    if (result.status == Status::kUnbounded && !admits_rays(t)) refuse_bounds(t, result);
    if (result.x.empty()) continue;
    if (restore_value(t, tight_at.first(t.ceilings.size()), options, result)) {
      tight_at = tight_at.subspan(t.ceilings.size());
      continue;
    }
    drop_point(result);
    if (falls_short(t, result)) {
      result.status = Status::kInfeasible;
      result.reason = fmt::format("No point lets the variable {} reach its bound {}.", t.variable.name, t.floor());
      result.bound.reset();
    } else if (result.status == Status::kOptimal || (result.status == Status::kUnbounded && !all_finite(tight_at))) {
      refuse_bounds(t, result);
    }
  }
  for (const Epigraph& t : epigraphs) close_at_cap(t, result);
}

}  // namespace drmax::nl
