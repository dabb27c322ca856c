#include "nlreader/model.h"

#include <fmt/format.h>

#include <algorithm>

#include "nlreader/linear_form.h"
#include "nlreader/size_limits.h"
#include "solver/base/words.h"
#include "solver/expression/proof/undefined.h"

namespace drmax::nl {
namespace {

[[noreturn]] void refuse(std::string reason) { throw Halt{Status::kUnsupported, std::move(reason)}; }

std::string and_others(std::int64_t count) { return count > 1 ? fmt::format(" (the first of {})", count) : ""; }

void refuse_other_constraints(const Contents& contents) {
  if (!contents.logical_rows.empty()) {
    refuse(
        fmt::format("The constraint {} is logical{}, and drmax takes only linear rows. State it with binary variables.",
                    contents.logical_rows[0], and_others(contents.logical_rows.size())));
  }
  const auto pair = std::ranges::find_if(contents.rows, &Contents::Constraint::complementarity);
  if (pair != contents.rows.end()) {
    refuse(
        fmt::format("The constraint {} is a complementarity, and drmax takes only linear rows. "
                    "State it with a binary variable.",
                    pair->name));
  }
  for (const std::string& suffix : contents.suffixes) {
    if (suffix != "sos" && suffix != "sosno") continue;
    refuse(
        fmt::format("The suffix {} declares special ordered sets (SOS), which drmax does not take. State them with "
                    "binary variables. For AMPL's piecewise-linear terms, set `option pl_linearize 0;`.",
                    suffix));
  }
}

// Takes bodies apart, and checks their numbers.
class Analyst {
 public:
  explicit Analyst(const Expressions& expressions) : graph_(expressions.graph()), opaque_(opaque_below(expressions)) {}

  Form form_of(const Body& body, const std::string& name) {
    Form form{affine_part(graph_, body.expression, body.linear)};
    // A call with constant arguments has no variable, yet its value is not known.
    form.curved = !form.affine.nonlinear.empty() || (!opaque_.empty() && opaque_[body.expression] >= 0);
    const auto is_finite = [](const Entry& entry) { return std::isfinite(entry.value); };
    if (!std::isfinite(form.affine.constant) || !std::ranges::all_of(form.affine.linear, is_finite)) {
      throw InputError(
          fmt::format("{} has a constant or coefficient that is infinite or undefined. Check its data.", name));
    }
    entries_ += form.affine.linear.size() + std::max(form.affine.nonlinear.size(), form.affine.fragile.size());
    if (entries_ > kMostNonzeros + 2 * kMostVariables) {
      throw InputError(
          fmt::format("With their expressions written out, the rows pass the limit of {} nonzeros.", kMostNonzeros));
    }
    return form;
  }

 private:
  const Graph& graph_;
  std::vector<NodeId> opaque_;
  std::size_t entries_ = 0;
};

// A row with no finite side constrains nothing, whatever it holds.
std::vector<Form> row_forms(const Contents& contents, const Limits& limits) {
  Analyst analyst(contents.expressions);
  std::vector<Form> forms;
  forms.reserve(contents.rows.size());
  for (const Contents::Constraint& row : contents.rows) {
    limits.check();
    const bool is_free = row.lower == -kInfinity && row.upper == kInfinity;
    forms.push_back(is_free ? Form{} : analyst.form_of(row.body, row.name));
  }
  return forms;
}

void refuse_curved_rows(const Contents& contents, const std::vector<Form>& forms) {
  const auto first = std::ranges::find_if(forms, &Form::curved);
  if (first == forms.end()) return;
  refuse(
      fmt::format("The row {} is nonlinear{}. drmax takes only linear rows, and epigraphs such as t <= F(x) for a "
                  "continuous t that is maximised. Make the row linear, move it into the objective, or use a general "
                  "global solver.",
                  contents.rows[first - forms.begin()].name, and_others(std::ranges::count_if(forms, &Form::curved))));
}

void take_out(const std::vector<Epigraph>& epigraphs, Contents& contents, std::vector<Form>& forms, const Note& note) {
  for (const Epigraph& t : epigraphs) {
    contents.variables[t.column] = {.lower = 0, .upper = 0, .name = t.variable.name};
    for (const Epigraph::Ceiling& ceiling : t.ceilings) {
      forms[ceiling.row] = {};
      contents.rows[ceiling.row].lower = -kInfinity;
      contents.rows[ceiling.row].upper = kInfinity;
    }
  }
  if (epigraphs.empty()) return;
  note(fmt::format("The variable {} is replaced by its value in the row {}{}.", epigraphs[0].variable.name,
                   contents.rows[epigraphs[0].ceilings[0].row].name, and_others(epigraphs.size())));
}

void set_slopes(const AffinePart& objective, std::vector<Variable>& variables) {
  for (Variable& variable : variables) variable.slope = 0;
  for (const auto& [column, value] : objective.linear) variables[column].slope = value;
  for (const int column : objective.nonlinear) variables[column].slope.reset();
  for (const int column : objective.fragile) variables[column].slope.reset();
}

// Where a value that is only reported does not exist, no point is feasible. So a variable which decides that has no
// slope, even if the objective itself is linear in it.
void add_reported_values(const std::vector<Epigraph>& epigraphs, Formula& formula, std::vector<Variable>& variables) {
  for (const Epigraph& t : epigraphs) {
    if (t.slope == 0) formula.reported.push_back(t.ceilings[0].tight_at);
  }
  if (formula.reported.empty()) return;
  Box box;
  for (const Variable& variable : variables) {
    box.lower.push_back(variable.lower);
    box.upper.push_back(variable.upper);
  }
  const std::vector<bool> defined = surely_defined(formula, box);
  for (const Epigraph& t : epigraphs) {
    if (defined[t.ceilings[0].tight_at]) continue;
    for (const int column : t.fragile) variables[column].slope.reset();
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

Model make_model(Contents contents, Contents::Goal goal, const Options& options, const Limits& limits,
                 const Note& note) {
  refuse_other_constraints(contents);
  if (!contents.suffixes.empty())
    note(fmt::format("Suffixes that drmax does not use: {}.", fmt::join(contents.suffixes, ", ")));
  std::vector<Form> forms = row_forms(contents, limits);
  Form objective = Analyst(contents.expressions).form_of(goal.body, goal.name);

  Model model;
  model.epigraphs = eliminate_epigraphs(contents, goal, objective, forms, options);
  take_out(model.epigraphs, contents, forms, note);
  refuse_curved_rows(contents, forms);
  if (!model.epigraphs.empty()) objective = Analyst(contents.expressions).form_of(goal.body, goal.name);
  limits.check();

  Problem& problem = model.problem;
  problem.sense = goal.sense;
  problem.variables = std::move(contents.variables);
  set_slopes(objective.affine, problem.variables);
  for (int k = 0; k < forms.size(); ++k) {
    Contents::Constraint& row = contents.rows[k];
    AffinePart& affine = forms[k].affine;
    problem.rows.push_back(
        {std::move(affine.linear), row.lower - affine.constant, row.upper - affine.constant, std::move(row.name)});
  }
  model.expressions = std::move(contents.expressions);
  model.expressions.formula->root = node_of(model.expressions.graph(), goal.body);
  add_reported_values(model.epigraphs, *model.expressions.formula, problem.variables);
  problem.formula = model.expressions.formula;
  return model;
}

}  // namespace drmax::nl
