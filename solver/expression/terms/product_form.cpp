#include "solver/expression/evaluator/evaluator.h"
#include "solver/expression/terms/forms.h"

namespace drmax {
namespace {

// Equal factors of different terms get the same curve.
Factor make_factor(TermContext& context, const Link& factor) {
  const Dag& dag = *context.dag;
  const Links summands = dag.summands(factor.node);
  if (summands.size() == 1 && dag[summands[0].node].op == Op::kVariable) {
    return {factor.weight * dag.offset(factor.node), factor.weight * summands[0].weight, nullptr};
  }
  auto& curve = context.curves[std::int64_t{2} * factor.node + (factor.weight < 0 ? 1 : 0)];
  if (!curve) curve = compile(context.dag, factor, {dag[factor.node].variable});
  return {0, 0, curve};
}

}  // namespace

bool recognise_product(TermContext& context, const Part& part, Term& term) {
  const Dag& dag = *context.dag;
  const NodeId id = part.summand.node;
  if (!part.submodular || dag[id].op != Op::kMultiply || !dag.separable(id)) return false;
  ProductForm form{-part.summand.weight, {}};
  form.factors.reserve(dag[id].count);
  Sign slope = kZero;
  for (Link factor : dag.links(id)) {
    factor.weight = context.shapes.of(factor.node).sign() == kMinus ? -1 : 1;
    const Shape shape = context.shapes.of(factor);
    const bool finite = shape.range.bounded() || dag[factor.node].degree < Dag::kHighDegree;
    slope = slope + shape.slope;
    if (shape.range.lo < 0 || !shape.convex() || !finite || !slope.known()) return false;
    form.weight *= factor.weight;
    form.factors.push_back(make_factor(context, factor));
  }
  if (!(form.weight > 0)) return false;
  term.form = std::move(form);
  return true;
}

}  // namespace drmax
