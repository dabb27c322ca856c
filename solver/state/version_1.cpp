#include "solver/state/version_1.h"

#include "solver/expression/affine_part.h"
#include "solver/expression/evaluator/plain.h"
#include "solver/expression/excerpt.h"
#include "solver/expression/linear_form.h"

namespace drmax {
namespace {

int finite_bounds(const Variable& variable) {
  return (variable.lower > -kInfinity ? 1 : 0) + (variable.upper < kInfinity ? 1 : 0);
}

class Epigraphs {
 public:
  Epigraphs(const Problem& given, Graph& graph)
      : given_(given),
        graph_(graph),
        objective_(affine_part(graph, given.formula->root)),
        nodes_(given.rows.size(), graph.constant(0)),
        curved_(given.rows.size()),
        taken_(given.rows.size()),
        columns_(given.variables.size()),
        nonlinear_(given.variables.size()) {
    mark_nonlinear(objective_);
    for (const RowFunction& part : given.row_functions) nodes_[part.row] = part.node;
    for (int k = 0; k < given.rows.size(); ++k) {
      const AffinePart& part = parts_.emplace_back(affine_part(graph, nodes_[k], given.rows[k].entries));
      curved_[k] = !part.nonlinear.empty() || has_opaque_part(graph, nodes_[k]);
      mark_nonlinear(part);
      for (const auto& [i, value] : part.linear) columns_[i].push_back({k, value});
    }
  }

  // In the order in which they were tried.
  [[nodiscard]] std::vector<int> candidates(bool relax) const {
    std::vector<int> columns;
    for (int i = 0; i < nonlinear_.size(); ++i) {
      const Variable& variable = given_.variables[i];
      if (!nonlinear_[i] && (!variable.integer || relax) && variable.lower < variable.upper) columns.push_back(i);
    }
    std::ranges::stable_sort(columns, {}, [&](int i) { return finite_bounds(given_.variables[i]); });
    return columns;
  }

  [[nodiscard]] double slope(int i) const {
    const auto found = std::ranges::lower_bound(objective_.linear, i, {}, &Entry::column);
    return found != objective_.linear.end() && found->column == i ? found->value : 0;
  }

  // The expression for variable i, if it is an epigraph variable. Its rows are then taken.
  std::optional<NodeId> replace(int i) {
    const std::vector<Entry>& rows = columns_[i];
    const Variable& t = given_.variables[i];
    if (std::ranges::none_of(rows, [&](Entry use) { return curved_[use.column]; })) return std::nullopt;
    if (slope(i) == 0 && (finite_bounds(t) > 0 || rows.size() > 1)) return std::nullopt;
    const bool rises =
        slope(i) == 0 ? std::isfinite(side_met(rows[0], true)) : (slope(i) > 0) == (given_.sense == Sense::kMaximize);
    bool rigid = false;
    for (const Entry& use : rows) {
      const Row& row = given_.rows[use.column];
      if (taken_[use.column] || std::isinf(side_met(use, rises)) || row.lower > row.upper) return std::nullopt;
      rigid = rigid || std::isfinite(side_met(use, !rises));
    }
    if (rigid && rows.size() > 1) return std::nullopt;
    std::vector<NodeId> values;
    for (const Entry& use : rows) {
      LinearForm excess{-side_met(use, rises), given_.rows[use.column].entries, {{nodes_[use.column], 1}}};
      std::erase_if(excess.linear, [&](Entry entry) { return entry.column == i; });
      values.push_back(scaled(graph_, -1 / use.value, node_of(graph_, excess)));
      taken_[use.column] = true;
    }
    const bool is_sole = slope(i) != 0 && objective_.nonlinear.empty() && objective_.linear.size() == 1;
    if (const double cap = rises ? t.upper : t.lower; !rigid && !is_sole && std::isfinite(cap))
      values.push_back(graph_.constant(cap));
    return values.size() == 1 ? values[0] : graph_.apply(rises ? Op::kMin : Op::kMax, values);
  }

  void write_rows(Problem& problem) const {
    for (int k = 0; k < parts_.size(); ++k) {
      const Row& row = given_.rows[k];
      problem.rows.push_back(
          taken_[k] ? Row{} : Row{parts_[k].linear, row.lower - parts_[k].constant, row.upper - parts_[k].constant});
      if (curved_[k] && !taken_[k]) problem.row_functions.push_back({.row = k, .node = nodes_[k]});
    }
  }

 private:
  void mark_nonlinear(const AffinePart& part) {
    for (const int i : part.nonlinear) nonlinear_[i] = true;
    for (const int i : part.fragile) nonlinear_[i] = true;
  }

  [[nodiscard]] double side_met(Entry use, bool rising) const {
    return (use.value > 0) == rising ? given_.rows[use.column].upper : given_.rows[use.column].lower;
  }

  const Problem& given_;
  Graph& graph_;
  AffinePart objective_;
  std::vector<NodeId> nodes_;
  std::vector<AffinePart> parts_;
  std::vector<bool> curved_;
  std::vector<bool> taken_;
  std::vector<std::vector<Entry>> columns_;  // each Entry names a row
  std::vector<bool> nonlinear_;
};

}  // namespace

Version1View::Version1View(const Problem& given, const Options& options) : problem_(given) {
  problem_.objective = std::cref(given.objective);
  if (!given.formula) return;
  const auto formula = std::make_shared<Formula>(*given.formula);
  Epigraphs epigraphs(given, formula->graph);
  std::vector<NodeId> terms{formula->root};
  for (const int i : epigraphs.candidates(options.relax != 0)) {
    const std::optional<NodeId> value = epigraphs.replace(i);
    if (!value) continue;
    replaced_.emplace_back(i, *value);
    epigraphs.slope(i) == 0 ? formula->reported.push_back(*value)
                            : terms.push_back(scaled(formula->graph, epigraphs.slope(i), *value));
    problem_.variables[i] = {.lower = 0, .upper = 0};
  }
  problem_.rows.clear();
  problem_.row_functions.clear();
  epigraphs.write_rows(problem_);
  formula->root = sum_of(formula->graph, std::move(terms));
  problem_.formula = formula;
  if (!replaced_.empty()) problem_.objective = formula->evaluator(*formula, static_cast<int>(given.variables.size()));
}

Vector Version1View::users_point(Vector x) const {
  for (const auto& [i, value] : replaced_) {
    const Excerpt part = excerpt(*problem_.formula, value);
    x[i] = function_of(part.formula, static_cast<int>(part.support.size()))(select(x, part.support), {});
  }
  return x;
}

}  // namespace drmax
