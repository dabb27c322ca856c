#include "solver/prepare/classify_parts.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>

#include "solver/base/indices.h"
#include "solver/base/words.h"
#include "solver/expression/linear_form.h"
#include "solver/model/summands.h"
#include "solver/prepare/classify.h"
#include "solver/terms/sum_of_terms.h"

namespace drmax {
namespace {

constexpr std::size_t kLargeSummand = 16;
constexpr std::size_t kMostNames = 4;

using Bodies = std::vector<std::shared_ptr<const Body>>;

// Summands in the same variables gain little from being apart, and so do large ones. Returns their numbers in groups.
std::vector<std::vector<int>> grouped(const std::vector<std::vector<int>>& supports) {
  std::vector<std::vector<int>> groups;
  std::map<std::vector<int>, std::size_t> by_support;
  for (int k = 0; k < supports.size(); ++k) {
    const auto [place, is_new] =
        by_support.try_emplace(supports[k].size() > kLargeSummand ? std::vector<int>() : supports[k], groups.size());
    (is_new ? groups.emplace_back() : groups[place->second]).push_back(k);
  }
  return groups;
}

Bodies bodies_of_summands(const Input& input) {
  const std::vector<Summand>& summands = input.problem.summands;
  std::vector<std::vector<int>> supports;
  for (const Summand& summand : summands) supports.push_back(sorted_set(summand.columns));
  const std::vector<std::vector<int>> groups = grouped(supports);
  Bodies bodies;
  for (const std::vector<int>& group : groups) {
    std::vector<const Summand*> members;
    std::vector<int> support;
    for (const int k : group) {
      members.push_back(&summands[k]);
      support.insert(support.end(), supports[k].begin(), supports[k].end());
    }
    support = sorted_set(std::move(support));
    bodies.push_back(std::make_shared<Body>(support, Problem{.objective = sum_of(std::move(members), support)},
                                            *input.black_box, groups.size()));
  }
  return bodies;
}

// A formula as the sum of what has no call, and of groups of summands with calls. A shipped function stays apart, for
// its proof.
struct Pieces {
  explicit Pieces(const Formula& whole) : formula(whole), plain(flattened(whole.graph, whole.root)) {
    const Graph& graph = formula.graph;
    std::vector<Entry> unknown;
    std::vector<std::vector<int>> supports;
    for (const Entry& atom : std::exchange(plain.atoms, {})) {
      if (!has_opaque_part(graph, atom.column)) {
        plain.atoms.push_back(atom);
      } else if (formula.known_call(atom.column) && std::ranges::all_of(graph.operands(atom.column), [&](NodeId id) {
                   return flattened(graph, id).atoms.empty();
                 })) {
        calls.push_back({atom});
      } else {
        unknown.push_back(atom);
        supports.push_back(support_of(graph, atom.column));
      }
    }
    for (const std::vector<int>& group : grouped(supports)) calls.push_back(select(unknown, group));
  }

  [[nodiscard]] std::shared_ptr<const Body> body(std::vector<Entry> atoms, const Input& input) {
    const NodeId root = node_of(formula.graph, {0, {}, std::move(atoms)});
    return Body::of(excerpt(formula, root), *input.black_box, calls.size());
  }

  Formula formula;
  LinearForm plain;
  std::vector<std::vector<Entry>> calls;
};

// The terms of the summands, while they are gathered.
class Gathering {
 public:
  Gathering(const Model& model, const Input& input)
      : model_(model), input_(input), parts_{0, Vector(model.size())}, multilinear_(model.size(), true) {}

  void add_linear(double constant, std::span<const Entry> slopes) {
    parts_.constant += model_.frame.sign * constant;
    for (const auto& [i, slope] : slopes) parts_.linear[i] += model_.frame.sign * slope;
  }

  bool adds(const std::shared_ptr<const Body>& body) {
    const std::vector<int>& support = body->support();
    const std::vector<std::string> names =
        select(model_.frame.names, std::span(support).first(std::min(support.size(), kMostNames)));
    const std::string subject = fmt::format("the objective's summand in {}{}", fmt::join(names, ", "),
                                            names.size() < support.size() ? ", ..." : "");
    Model own;
    try {
      own = classified(body, model_.frame.sign, subject, model_, input_.options, input_.limits);
    } catch (const Halt& halt) {
      if (halt.status != Status::kUnsupported && !withdraws_bounds(halt.status)) throw;
      return false;
    }
    const Vector& flips = own.frame.direction;
    is_reflected_ = is_reflected_ || std::ranges::count(flips, -1) > 0;
    parts_.constant += own.parts.constant;
    error_ += own.error + kEpsilon * std::abs(parts_.constant);
    for (int k = 0; k < support.size(); ++k) {
      parts_.linear[support[k]] += flips[k] * own.parts.linear[k];
      multilinear_[support[k]] = multilinear_[support[k]] && own.multilinear[k];
    }
    for (Term& term : own.parts.terms) parts_.terms.push_back(embedded(std::move(term), support, flips));
    assumption_ = std::min(assumption_, own.assumption);
    is_compiled_ = is_compiled_ && own.compiled;
    on_trust_ += own.compiled ? 0 : 1;
    return true;
  }

  [[nodiscard]] bool all(bool Term::*property) const { return std::ranges::all_of(parts_.terms, property); }

  [[nodiscard]] bool is_reflected() const { return is_reflected_; }

  void hand_to(Model& model) && {
    model.submodular = all(&Term::submodular);
    model.concave = all(&Term::concave);
    model.assumption = assumption_;
    model.compiled = is_compiled_;
    model.error = error_;
    model.multilinear = std::move(multilinear_);
    model.linear.assign(model.size(), true);
    for (const Term& term : parts_.terms) {
      for (const int i : term.support) model.linear[i] = false;
    }
    model.original = framed(input_.black_box, model.frame);
    const SharedFunction sum = sum_of_terms(parts_);
    model.function =
        is_compiled_ ? counted(sum, input_.limits) : interruptible(sum, input_.limits);  // calls count themselves
    model.parts = std::move(parts_);
    if (input_.options.check == 0) return;
    input_.note(
        assumption_ == Assumption::kProved
            ? "Class proved, summand by summand."
            : fmt::format("Class sampled, summand by summand: {} with no formula.", counted(on_trust_, "term")));
  }

 private:
  const Model& model_;
  const Input& input_;
  Decomposition parts_;
  std::vector<bool> multilinear_;
  double error_ = 0;
  Assumption assumption_ = Assumption::kProved;
  bool is_reflected_ = false;
  bool is_compiled_ = true;
  int on_trust_ = 0;
};

bool may_take_apart(const Input& input) {
  const Formula* formula = input.problem.formula.get();
  return input.options.reads_formulas() && !input.options.from_paper() &&
         (formula == nullptr ? !input.problem.summands.empty()
                             : formula->reported.empty() && has_opaque_part(formula->graph, formula->root));
}

}  // namespace

bool classify_in_parts(Model& model, const Input& input) {
  if (!may_take_apart(input)) return false;
  Gathering gathering(model, input);
  Bodies bodies;
  if (input.problem.formula) {
    Pieces pieces(*input.problem.formula);
    if (pieces.calls.size() + (pieces.plain.atoms.empty() ? 0 : 1) < 2) return false;
    gathering.add_linear(pieces.plain.constant, pieces.plain.linear);
    if (!pieces.plain.atoms.empty()) bodies.push_back(pieces.body(pieces.plain.atoms, input));
    for (const std::vector<Entry>& group : pieces.calls) bodies.push_back(pieces.body(group, input));
  } else {
    bodies = bodies_of_summands(input);
    if (bodies.size() < 2) return false;
    for (int i = 0; i < model.size(); ++i)
      gathering.add_linear(0, {{{i, input.problem.variables[i].slope.value_or(0)}}});
  }
  if (!std::ranges::all_of(bodies, [&](const auto& body) { return gathering.adds(body) && !gathering.is_reflected(); }))
    return false;
  if (!gathering.all(&Term::concave) && (input.options.assumes_concave() || !gathering.all(&Term::submodular)))
    return false;
  std::move(gathering).hand_to(model);
  return true;
}

std::optional<Formula> classify_beside_formula(Model& model, const Input& input) {
  if (!may_take_apart(input) || !input.problem.formula) return std::nullopt;
  Pieces pieces(*input.problem.formula);
  Gathering gathering(model, input);
  if (!std::ranges::all_of(pieces.calls, [&](const auto& group) { return gathering.adds(pieces.body(group, input)); }))
    return std::nullopt;
  std::move(gathering).hand_to(model);
  pieces.formula.root = node_of(pieces.formula.graph, pieces.plain);
  return std::move(pieces.formula);
}

bool has_several_summands(const Formula& formula) {
  return formula.reported.empty() && flattened(formula.graph, formula.root).atoms.size() > 1;
}

}  // namespace drmax
