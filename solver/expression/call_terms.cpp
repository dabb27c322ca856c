#include "solver/expression/call_terms.h"

#include "solver/designs/design.h"
#include "solver/expression/known_call.h"
#include "solver/expression/linear_form.h"
#include "solver/terms/sum_of_terms.h"

namespace drmax {
namespace {

// A multiple of a call, as a function of some of its arguments.
class CallTerm final : public Function {
 public:
  CallTerm(std::shared_ptr<const KnownCall> call, double weight, Vector arguments, std::vector<int> places)
      : call_(std::move(call)), weight_(weight), arguments_(std::move(arguments)), places_(std::move(places)) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    Vector arguments = arguments_;
    Vector slopes(arguments.size());
    for (std::size_t k = 0; k < x.size(); ++k) arguments[places_[k]] = x[k];
    const double value = weight_ * call_->evaluate(arguments, slopes);
    for (std::size_t k = 0; k < x.size(); ++k) gradient[k] = std::isfinite(value) ? weight_ * slopes[places_[k]] : kNaN;
    return std::isfinite(value) ? value : kNaN;
  }

 private:
  std::shared_ptr<const KnownCall> call_;
  double weight_;
  Vector arguments_;
  std::vector<int> places_;
};

// `order` has the argument of each variable. Null if the ridge is one, or if the softmax may see a fraction.
DesignForm design_of(const KnownCall& call, double weight, Point arguments, std::vector<int> order, bool is_whole) {
  const bool is_entropy = call.criterion == Criterion::kEntropy;
  const int first = is_entropy ? 0 : 1;
  if (!call.criterion || (is_entropy ? !is_whole : std::ranges::min(order) < first)) return nullptr;
  Design design{*call.criterion, std::abs(weight), {}, {}, is_entropy ? 0 : arguments[0]};
  std::vector<bool> is_variable(arguments.size());
  for (const int k : order) is_variable[k] = true;
  for (int k = first; k < arguments.size(); ++k) {
    if (is_variable[k] || arguments[k] == 0) continue;
    if (is_entropy && arguments[k] != 1) return nullptr;
    order.push_back(k);
    design.held.push_back(arguments[k]);
  }
  for (int& k : order) k -= first;
  const auto count = std::ssize(arguments) - first;
  const auto all = Matrix::Map(call.columns.data(), std::ssize(call.columns) / count, count);
  design.columns = is_entropy ? Matrix(all(order, order)) : Matrix(all(Eigen::all, order));
  return std::make_shared<const Design>(std::move(design));
}

std::optional<Term> term_of(const Formula& formula, NodeId id, double weight, const Question& question) {
  const Graph& graph = formula.graph;
  const std::shared_ptr<const KnownCall> call = formula.known_call(id);
  const bool is_convex = call && call->criterion == Criterion::kTraceInverse;
  if (!call || !(is_convex ? weight < 0 : weight > 0)) return std::nullopt;
  Vector arguments;
  std::map<int, int> places;
  for (const NodeId operand : graph.operands(id)) {
    const int i = graph.op(operand) == Op::kVariable ? graph.index(operand) : -1;
    if (i < 0 ? graph.op(operand) != Op::kConstant : question.direction[i] < 0) return std::nullopt;
    arguments.push_back(i < 0 ? graph.value(operand) : question.box.lower[i]);
    if (!(arguments.back() >= 0 && (i < 0 ? arguments.back() : question.box.upper[i]) <= call->upper))
      return std::nullopt;
    if (i >= 0 && !question.box.fixed(i) && !places.emplace(i, arguments.size() - 1).second) return std::nullopt;
  }
  if (places.empty()) return std::nullopt;
  Term term{.concave = is_convex || call->criterion == Criterion::kLogDet, .submodular = !is_convex};
  std::vector<int> order;
  for (const auto& [i, place] : places) {
    term.support.push_back(i);
    order.push_back(place);
  }
  const auto is_whole = [&](int i) { return !question.integer.empty() && question.integer[i]; };
  if (DesignForm design = design_of(*call, weight, arguments, order, std::ranges::all_of(term.support, is_whole)))
    term.form = std::move(design);
  term.function = std::make_shared<CallTerm>(call, weight, std::move(arguments), std::move(order));
  return term;
}

}  // namespace

std::optional<Structure> structure_of_calls(const Formula& formula, const Question& question) {
  if (formula.known_calls.empty() || !formula.reported.empty()) return std::nullopt;
  const LinearForm sum = flattened(formula.graph, formula.root);
  Structure structure;
  Decomposition& parts = structure.parts = {question.sign * sum.constant, Vector(question.box.size())};
  for (const auto& [i, value] : sum.linear) parts.linear[i] = question.sign * question.direction[i] * value;
  structure.multilinear.assign(question.box.size(), true);
  for (const auto& [id, weight] : sum.atoms) {
    std::optional<Term> term = term_of(formula, id, question.sign * weight, question);
    if (!term) return std::nullopt;
    for (const int i : term->support)
      structure.multilinear[i] = structure.multilinear[i] && formula.known_call(id)->is_multilinear;
    parts.terms.push_back(*std::move(term));
  }
  structure.concave = std::ranges::all_of(parts.terms, &Term::concave);
  structure.submodular = std::ranges::all_of(parts.terms, &Term::submodular);
  structure.proof =
      structure.submodular ? "DR-submodular, as the shipped functions are" : "concave, as the shipped functions are";
  if (!structure.submodular && !structure.concave) return std::nullopt;
  if (parts.terms.empty() || (question.assumed_concave && !structure.concave)) return std::nullopt;
  structure.function = sum_of_terms(parts);
  return structure;
}

}  // namespace drmax
