#include "solver/expression/terms/decomposition.h"

#include "solver/expression/evaluator/evaluator.h"
#include "solver/expression/terms/forms.h"
#include "solver/expression/terms/moduli.h"

namespace drmax {

Decomposition linear_part(const Dag& dag, NodeId root, int variables) {
  Decomposition sum{dag.offset(root), Vector(variables)};
  for (const auto& [node, weight] : dag.summands(root)) {
    if (dag[node].op == Op::kVariable) sum.linear[dag[node].variable] += weight;
  }
  return sum;
}

Decomposition decompose(const std::shared_ptr<Dag>& dag, Shapes& shapes, NodeId root, std::vector<Part> parts) {
  const auto understood = [](const Part& part) { return part.concave || part.submodular; };
  if (const auto rest = std::stable_partition(parts.begin(), parts.end(), understood); rest != parts.end()) {
    Part merged = merge_parts(*dag, {rest, parts.end()});
    parts.erase(rest, parts.end());
    parts.push_back(std::move(merged));
  }
  Decomposition sum = linear_part(*dag, root, shapes.box().size());
  TermContext context{dag, shapes, {}};
  sum.terms.reserve(parts.size());
  for (Part& part : parts) {
    Term term{{}, compile(dag, part.summand, part.support), part.concave, part.submodular,
              {}, is_concave_quadratic(*dag, part)};
    for (const Recogniser recognise : kRecognisers) {
      if (recognise(context, part, term)) break;
    }
    term.support = std::move(part.support);
    sum.terms.push_back(std::move(term));
  }
  return sum;
}

std::vector<bool> multilinear_variables(const Dag& dag, const std::vector<Part>& parts, int variables) {
  std::vector<bool> multilinear(variables, true);
  for (const Part& part : parts) {
    for (const Link& summand : dag.summands(part.summand.node)) {
      const bool univariate = dag[summand.node].univariate();
      if (!univariate && !dag.separable(summand.node)) {
        for (const int i : part.support) multilinear[i] = false;
        break;
      }
      for (const Link& curve : univariate ? Links(&summand, 1) : dag.links(summand.node)) {
        if (dag[curve.node].degree > 1) multilinear[dag[curve.node].variable] = false;
      }
    }
  }
  return multilinear;
}

}  // namespace drmax
