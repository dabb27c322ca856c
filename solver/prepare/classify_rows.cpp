#include "solver/prepare/classify_rows.h"

#include <fmt/format.h>

#include "solver/base/generic.h"
#include "solver/expression/linear_form.h"
#include "solver/expression/proof/ranges.h"
#include "solver/model/far_sides.h"
#include "solver/prepare/classify.h"
#include "solver/prepare/restatements.h"

namespace drmax {
namespace {

using SharedBody = std::shared_ptr<const Body>;

// linear + the terms >= linear.lower, while it is gathered.
struct Gathered {
  Row linear;
  std::vector<Term> terms = {};
  Assumption assumption = Assumption::kProved;
};

// Each attempt asks the objective's classifier about a function in the variables of the row alone.
class RowClassifier {
 public:
  RowClassifier(const Model& model, const Input& input, const CurvedRow& row)
      : model_(model), input_(input), row_(row), widened_(row.linear) {
    widened_.lower -= kWidening * row.tolerance;
  }

  std::optional<Gathered> run() {
    if (std::optional<Gathered> found = as_restated()) return found;
    witness_.clear();
    if (Gathered whole{widened_}; adds(row_.body, row_.sign, whole, options_as_given())) return whole;
    if (std::optional<Gathered> found = in_pieces()) return found;
    // The option concave=1 speaks for the objective, so a row gets its chance in the other class too.
    Plan other = options_as_given();
    other.concave = other.concave == 0 ? 1 : 0;
    if (Gathered whole{widened_}; adds(row_.body, row_.sign, whole, other)) return whole;
    return std::nullopt;
  }

  [[nodiscard]] const std::string& witness() const { return witness_; }

 private:
  [[nodiscard]] const Formula* formula() const {
    return input_.options.reads_formulas() ? row_.body->black_box().problem().formula.get() : nullptr;
  }

  // With check=0 the user vouches for a class, but not for that of both sides of a row, nor of a row that presolve
  // made.
  [[nodiscard]] Plan options_as_given() const {
    Plan options = input_.options;
    const Row& whole = input_.problem.rows[row_.number];
    if (input_.problem.formula || std::isfinite(whole.upper - whole.lower)) options.check = std::max(options.check, 1);
    return options;
  }

  [[nodiscard]] SharedBody body_of(const Formula& formula, NodeId root) const {
    Excerpt part = excerpt(formula, root);
    part.support = select(row_.support(), part.support);
    return Body::of(std::move(part), *input_.black_box);
  }

  std::optional<Gathered> as_restated() {
    if (formula() == nullptr || !row_.linear.entries.empty()) return std::nullopt;
    const std::optional<Formula> other = restated(*formula(), row_.sign, widened_.lower, row_.box_of_body(model_.box),
                                                  select(model_.integer, row_.support()));
    Gathered found{{.lower = 0}};
    if (!other || !adds(body_of(*other, other->root), 1, found, options_as_given())) return std::nullopt;
    return found;
  }

  // Summands may need reflections that contradict each other.
  std::optional<Gathered> in_pieces() {
    if (formula() == nullptr) return std::nullopt;
    Formula pieces = *formula();
    const LinearForm sum = flattened(pieces.graph, pieces.root);
    if (sum.atoms.size() < 2 || !sum.linear.empty() || sum.constant != 0) return std::nullopt;
    Gathered found{widened_};
    for (const auto& [atom, weight] : sum.atoms) {
      if (!adds(body_of(pieces, scaled(pieces.graph, weight, atom)), row_.sign, found, options_as_given()))
        return std::nullopt;
    }
    return found;
  }

  // Adds sign * body to what is gathered, if it is of the class.
  bool adds(const SharedBody& body, double sign, Gathered& found, const Plan& options) {
    Model own;
    try {
      own = classified(body, sign, fmt::format("the function in the row {}", row_.linear.name), model_, options,
                       input_.limits);
    } catch (const Halt& halt) {
      const bool is_flaw_of_formula = halt.status == Status::kObjectiveFailed && body->plain_formula() != nullptr;
      if (halt.status != Status::kOutsideClass && halt.status != Status::kUnsupported && !is_flaw_of_formula) throw;
      if (witness_.empty()) witness_ = halt.reason;
      return false;
    }
    const std::vector<int>& support = body->support();
    Vector flips = select(model_.frame.direction, support);
    for (int k = 0; k < support.size(); ++k) {
      flips[k] *= own.frame.direction[k];
      if (own.parts.linear[k] != 0) found.linear.entries.push_back({support[k], flips[k] * own.parts.linear[k]});
    }
    Sum allowance(own.parts.constant);
    allowance += own.error;
    allowance -= found.linear.lower;
    found.linear.lower = -allowance.above();
    for (Term& term : own.parts.terms) found.terms.push_back(embedded(std::move(term), support, flips));
    found.assumption = std::min(found.assumption, own.assumption);
    return true;
  }

  const Model& model_;
  const Input& input_;
  const CurvedRow& row_;
  Row widened_;
  std::string witness_;
};

// As in exp(-x) <= 1e-12. Where the function may change its sign, a tiny side rather stands for 0.
bool is_measured_by_its_side(const Model& model, const CurvedRow& row) {
  const Formula* formula = row.body->plain_formula();
  if (formula == nullptr || !row.linear.entries.empty() || row.linear.lower == 0) return false;
  const Interval range = Ranges(formula->graph, row.box_of_body(model.box))[formula->root].value_or(kReals) * row.sign;
  return row.linear.lower > 0 ? range.lo >= 0 : range.hi <= 0;
}

bool holds_throughout(const Row& row, const Box& box) {
  double least = 0;
  for (const auto& [i, value] : row.entries) least += value * (value > 0 ? box.lower[i] : box.upper[i]);
  return least >= row.lower;
}

}  // namespace

void scale_tolerances(Model& model) {
  const Vector middle = generic_middle(without_far_sides(model));
  for (CurvedRow& row : model.curved) {
    if (std::abs(row.linear.lower) >= 1) continue;
    const double size =
        is_measured_by_its_side(model, row) ? std::abs(row.linear.lower) : row.surplus(middle).magnitude();
    if (size > 0 && size < 1) row.tolerance *= size;
  }
}

void classify_rows(Model& model, const Input& input) {
  for (CurvedRow& row : std::exchange(model.curved, {})) {
    RowClassifier classifier(model, input, row);
    std::optional<Gathered> found = input.options.from_paper() ? std::nullopt : classifier.run();
    if (found) row.relaxed = tidied(std::move(found->linear));
    if (!found || (found->terms.empty() && holds_throughout(row.relaxed, model.box))) {
      row.witness = classifier.witness();
      model.left_out.push_back(std::move(row));
      continue;
    }
    row.terms = std::move(found->terms);
    model.assumption = std::min(model.assumption, found->assumption);
    model.curved.push_back(std::move(row));
  }
  for (const CurvedRow& row : model.curved) {
    for (const int i : row.support()) model.linear[i] = false;
  }
}

Halt refusal_of(const CurvedRow& row) {
  const std::string why = row.witness.empty() ? "restate it, or use method=auto" : row.witness;
  return {Status::kUnsupported,
          fmt::format("The row {} is nonlinear, and the optimum without it breaks it. It cannot be bounded: {}",
                      row.linear.name, why)};
}

}  // namespace drmax
