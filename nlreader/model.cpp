#include "nlreader/model.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "nlreader/ordered_sets.h"
#include "solver/base/words.h"
#include "solver/expression/linear_form.h"

namespace drmax::nl {
namespace {

[[noreturn]] void refuse(std::string reason) { throw Halt{Status::kUnsupported, std::move(reason)}; }

std::string and_others(std::int64_t count) { return count > 1 ? fmt::format(" (the first of {})", count) : ""; }

void refuse_other_constraints(const Contents& contents) {
  if (!contents.logical_rows.empty()) {
    refuse(fmt::format("The constraint {} is logical{}, which drmax does not take. State it with binary variables.",
                       contents.logical_rows[0], and_others(contents.logical_rows.size())));
  }
  const auto pair = std::ranges::find_if(contents.rows, &Contents::Constraint::complementarity);
  if (pair != contents.rows.end()) {
    refuse(
        fmt::format("The constraint {} is a complementarity, which drmax does not take. "
                    "State it with a binary variable.",
                    pair->name));
  }
}

}  // namespace

Contents::Goal chosen_objective(const Contents& contents, const Options& options, const Note& note) {
  const auto count = static_cast<int>(contents.objectives.size());
  if (options.objno > std::max(count, 1)) {
    throw InputError(fmt::format("objno={}, but the model has {}.", options.objno, counted(count, "objective")));
  }
  if (options.objno == 0 || count == 0) {
    note("With no objective, any feasible point is optimal.");
    return {{contents.expressions.graph().constant(0)}};
  }
  const Contents::Goal& goal = contents.objectives[options.objno - 1];
  if (count > 1) note(fmt::format("Of {} objectives, {} is optimised; objno picks another.", count, goal.name));
  return goal;
}

Problem make_problem(Contents& contents, const Contents::Goal& goal, const Note& note) {
  refuse_other_constraints(contents);
  contents.expressions.formula->sets = take_ordered_sets(contents);
  if (!contents.suffixes.empty())
    note(fmt::format("Suffixes that drmax does not use: {}.", fmt::join(contents.suffixes, ", ")));
  Graph& graph = contents.expressions.graph();
  Problem problem{goal.sense, std::move(contents.variables)};
  for (Contents::Constraint& row : contents.rows) {
    const NodeId node = row.body.expression;
    const bool has_sides = row.lower > -kInfinity || row.upper < kInfinity;  // or else it may hold anything
    if (has_sides && (graph.op(node) != Op::kConstant || graph.value(node) != 0)) {
      problem.row_functions.push_back({.row = static_cast<int>(problem.rows.size()), .node = node});
    }
    if (!has_sides) row.body.linear.clear();
    problem.rows.push_back({std::move(row.body.linear), row.lower, row.upper, std::move(row.name)});
  }
  contents.expressions.formula->root = node_of(graph, {0, goal.body.linear, {{goal.body.expression, 1}}});
  if (!goal.name.empty()) contents.expressions.formula->name = goal.name;
  problem.formula = contents.expressions.formula;
  return problem;
}

}  // namespace drmax::nl
