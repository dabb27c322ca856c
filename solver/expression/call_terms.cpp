#include "solver/expression/call_terms.h"

#include "solver/designs/design.h"
#include "solver/expression/known_call.h"
#include "solver/expression/linear_form.h"
#include "solver/terms/sum_of_terms.h"

namespace drmax {
namespace {

// The arguments of a call: each is its offset, and some add a multiple of a variable of their own.
struct Arguments {
  Vector offsets;
  std::vector<Entry> of_variables;  // the argument of each variable of the term, and that multiple
};

// A multiple of a call, as a function of its variables.
class CallTerm final : public Function {
 public:
  CallTerm(std::shared_ptr<const KnownCall> call, double weight, Arguments arguments)
      : call_(std::move(call)), weight_(weight), arguments_(std::move(arguments)) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    Vector numbers = arguments_.offsets;
    Vector slopes(numbers.size());
    const std::vector<Entry>& own = arguments_.of_variables;
    for (std::size_t k = 0; k < x.size(); ++k) numbers[own[k].column] += own[k].value * x[k];
    const double value = weight_ * call_->evaluate(numbers, slopes);
    for (std::size_t k = 0; k < x.size(); ++k)
      gradient[k] = std::isfinite(value) ? weight_ * own[k].value * slopes[own[k].column] : kNaN;
    return std::isfinite(value) ? value : kNaN;
  }

 private:
  std::shared_ptr<const KnownCall> call_;
  double weight_;
  Arguments arguments_;
};

// Empty unless the arguments have that form, and stay in the call's domain. Fills in the term's variables.
std::optional<Arguments> arguments_of(const Formula& formula, NodeId id, const Question& question,
                                      std::vector<int>& support) {
  const Box& box = question.box;
  const double most = formula.known_call(id)->upper;
  Arguments arguments;
  std::map<int, Entry> by_variable;
  for (const NodeId operand : formula.graph.operands(id)) {
    const LinearForm form = flattened(formula.graph, operand);
    if (!form.atoms.empty() || form.linear.size() > 1) return std::nullopt;
    double& offset = arguments.offsets.emplace_back(form.constant);
    std::array ends{offset, offset};
    for (const auto& [i, written] : form.linear) {
      const double factor = written * question.direction[i];
      ends = {offset + factor * box.lower[i], offset + factor * box.upper[i]};
      if (box.fixed(i)) {
        offset = ends[0];
      } else if (!by_variable.emplace(i, Entry{static_cast<int>(arguments.offsets.size()) - 1, factor}).second) {
        return std::nullopt;
      }
    }
    if (!std::ranges::all_of(ends, [&](double end) { return 0 <= end && end <= most; })) return std::nullopt;
  }
  for (const auto& [i, entry] : by_variable) {
    support.push_back(i);
    arguments.of_variables.push_back(entry);
  }
  return support.empty() ? std::nullopt : std::optional(std::move(arguments));
}

// Null if the ridge varies, if an amount is no sum of parts that are at least 0, or if the softmax may see a fraction.
DesignForm design_of(const KnownCall& call, double weight, const Arguments& arguments, const Box& box, bool is_whole) {
  const bool is_entropy = call.criterion == Criterion::kEntropy;
  if (!call.criterion || (is_entropy && !is_whole) || std::ranges::min(box.lower) < 0) return nullptr;
  const int first = is_entropy ? 0 : 1;
  Design design{*call.criterion, std::abs(weight), {}, {}, is_entropy ? 0 : arguments.offsets[0]};
  std::vector<int> items;
  for (const auto& [k, factor] : arguments.of_variables) {
    if (k < first || factor < 0 || (is_entropy && (factor != 1 || arguments.offsets[k] != 0))) return nullptr;
    items.push_back(k - first);
  }
  for (int k = first; k < arguments.offsets.size(); ++k) {
    const double amount = arguments.offsets[k];
    if (amount == 0) continue;
    if (amount < 0 || (is_entropy && amount != 1)) return nullptr;
    items.push_back(k - first);
    design.held.push_back(amount);
  }
  const auto count = std::ssize(arguments.offsets) - first;
  const auto all = Matrix::Map(call.columns.data(), std::ssize(call.columns) / count, count);
  design.columns = is_entropy ? Matrix(all(items, items)) : Matrix(all(Eigen::indexing::all, items));
  for (int k = 0; k < box.size(); ++k) design.columns.col(k) *= std::sqrt(arguments.of_variables[k].value);
  return std::make_shared<const Design>(std::move(design));
}

// Concavity survives any affine arguments, and diminishing returns those that all rise or all fall.
std::optional<Term> term_of(const Formula& formula, NodeId id, double weight, const Question& question) {
  const std::shared_ptr<const KnownCall> call = formula.known_call(id);
  const bool is_convex = call && call->criterion == Criterion::kTraceInverse;
  if (!call || !(is_convex ? weight < 0 : weight > 0)) return std::nullopt;
  Term term{.concave = is_convex || call->criterion == Criterion::kLogDet};
  std::optional<Arguments> arguments = arguments_of(formula, id, question, term.support);
  if (!arguments) return std::nullopt;
  const auto [least, most] = std::ranges::minmax(arguments->of_variables, {}, &Entry::value);
  term.submodular = !is_convex && (least.value > 0 || most.value < 0);
  const bool is_whole =
      !question.integer.empty() && std::ranges::all_of(term.support, [&](int i) { return question.integer[i]; });
  if (DesignForm design = design_of(*call, weight, *arguments, question.box.select(term.support), is_whole))
    term.form = std::move(design);
  term.function = std::make_shared<CallTerm>(call, weight, *std::move(arguments));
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
