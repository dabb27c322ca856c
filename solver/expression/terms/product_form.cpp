#include "solver/expression/evaluator/evaluator.h"
#include "solver/expression/terms/forms.h"

namespace drmax {
namespace {

// Null unless the curve is finite at the bounds, as it is between them.
std::shared_ptr<const Function> finite_curve(const TermContext& context, const Link& factor) {
  const int i = (*context.dag)[factor.node].variable;
  auto curve = compile(context.dag, factor, {i});
  for (const double end : {context.shapes.box().lower[i], context.shapes.box().upper[i]}) {
    if (std::isfinite(end) && !std::isfinite(curve->value({{end}}))) return nullptr;
  }
  return curve;
}

// Equal factors of different terms get the same curve.
std::optional<Factor> make_factor(TermContext& context, const Link& factor) {
  const Dag& dag = *context.dag;
  const Links summands = dag.summands(factor.node);
  if (summands.size() == 1 && dag[summands[0].node].op == Op::kVariable) {
    return Factor{factor.weight * dag.offset(factor.node), factor.weight * summands[0].weight, nullptr};
  }
  const auto [entry, fresh] = context.curves.try_emplace(std::int64_t{2} * factor.node + (factor.weight < 0 ? 1 : 0));
  if (fresh) entry->second = finite_curve(context, factor);
  return entry->second ? std::optional(Factor{0, 0, entry->second}) : std::nullopt;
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
    slope = slope + shape.slope;
    if (shape.range.lo < 0 || !shape.convex() || !slope.known()) return false;
    form.weight *= factor.weight;
    auto made = make_factor(context, factor);
    if (!made) return false;
    form.factors.push_back(std::move(*made));
  }
  if (!(form.weight > 0)) return false;
  term.form = std::move(form);
  return true;
}

}  // namespace drmax
