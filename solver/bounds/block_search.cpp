#include "solver/bounds/block_search.h"

#include "solver/bounds/lifted_splits.h"
#include "solver/model/rows.h"

namespace drmax {
namespace {

constexpr int kMostNodes = 2000;
constexpr int kMostNodesWithNoPoint = 30;

// It has no value outside the rows and the ranges, and no search for points asks for its gradient.
class LiftedObjective final : public Function {
 public:
  explicit LiftedObjective(const Lifting& lifting) : lifting_(lifting) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    std::ranges::fill(gradient, 0);
    const Vector v = lifting_.lifted(x);
    for (std::size_t k = 0; k < lifting_.rows.size(); ++k) {
      if (violation(lifting_.rows[k], v) > lifting_.tolerances[k]) return kNaN;
    }
    return lies_within(lifting_, v) ? activity({lifting_.objective.entries}, v).value() : kNaN;
  }

 private:
  const Lifting& lifting_;
};

Model model_of(Lifting part) {
  Model model;
  for (int i = 0; i < part.variables; ++i) {
    model.box.lower.push_back(part.ranges[i].lo);
    model.box.upper.push_back(part.ranges[i].hi);
    model.integer.push_back(part.quantities[i].whole);
  }
  model.declared = model.box;
  model.linear.resize(part.variables);
  model.lifting = std::make_shared<Lifting>(std::move(part));
  model.function = std::make_shared<LiftedObjective>(*model.lifting);
  return model;
}

}  // namespace

bool lies_within(const Lifting& part, Point v) {
  const auto is_inside = [&](int j) {
    const double leeway = j < 0 ? 0 : 1e-6 * part.ranges[j].magnitude();
    return j < 0 || (part.ranges[j].lo - leeway <= v[j] && v[j] <= part.ranges[j].hi + leeway);
  };
  return all_finite(v) && std::ranges::all_of(part.quantities, [&](const Quantity& quantity) {
           return std::ranges::all_of(quantity.operands, is_inside, &Operand::column);
         });
}

BlockOptimum search_block(Lifting part, std::span<const Vector> known, double tolerance, const Setting& setting) {
  const Model model = model_of(std::move(part));
  Plan options = setting.options;
  options.mipgap = 0;
  options.mipgapabs = tolerance;
  Solution best;
  Incumbent incumbent(model, options, best);
  for (const Vector& v : known) incumbent.offer(Point(v).first(model.size()));
  const std::unique_ptr<Bounder> bounder = lifted_bounder({model, options, setting.limits});
  BlockOptimum optimum{-kInfinity};
  std::vector<Node> open{{model.box, kLargest}};
  for (int nodes = 0; !open.empty() && open.front().bound > incumbent.cutoff(); ++nodes) {
    if (nodes >= (best.x.empty() ? kMostNodesWithNoPoint : kMostNodes)) break;
    std::ranges::pop_heap(open, {}, &Node::bound);
    Node node = std::move(open.back());
    open.pop_back();
    Visit visit{node, incumbent, [] {}};
    const BoundResult result = bounder->bound(visit);
    optimum.work += result.work;
    optimum.bound = std::max({optimum.bound, visit.discarded, result.ways.empty() ? node.bound : -kInfinity});
    for (Node& child : children_of(*model.lifting, node, result.ways)) {
      open.push_back(std::move(child));
      std::ranges::push_heap(open, {}, &Node::bound);
    }
  }
  if (!open.empty()) optimum.bound = std::max(optimum.bound, open.front().bound);
  if (!best.x.empty()) optimum.v = model.lifting->lifted(best.x);
  return optimum;
}

}  // namespace drmax
