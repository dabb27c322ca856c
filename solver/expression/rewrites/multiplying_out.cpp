// The distributive law, which lets equal monomials meet and cancel.
#include "solver/expression/algebra/elementary.h"
#include "solver/expression/algebra/quadratic.h"
#include "solver/expression/rewrites/rewrites.h"

namespace drmax {
namespace {

constexpr std::int64_t kWork = 300'000;  // factors written, beyond a few for each node
constexpr std::int64_t kWorkPerNode = 4;
constexpr double kLargestPower = 4;
constexpr double kHarmlessCancellation = 1e4;  // of the monomials' magnitudes, over that of their sum

class Distributor {
 public:
  explicit Distributor(Draft& draft) : draft_(draft), dag_(draft.dag), work_(kWork + kWorkPerNode * dag_.size()) {}

  bool multiply_out(const Link& summand, Combination& sum) {
    down_to_variables_ = dag_[summand.node].degree == 2 || dag_[summand.node].univariate();
    if (sum_among_factors(summand.node) < 0 || work_ < 0) return false;
    draft_.limits.check();
    std::vector<Link> done;
    for (std::vector<Link> open{summand}; !open.empty();) {
      if (work_ < 0) return false;
      const Link next = open.back();
      open.pop_back();
      if (!distribute(next, open)) done.push_back(next);
    }
    if (!accept_cancellation(summand, done)) return false;
    sum.links.insert(sum.links.end(), done.begin(), done.end());
    return true;
  }

 private:
  [[nodiscard]] Links factors_of(NodeId id) const {
    return dag_[id].op == Op::kMultiply ? dag_.links(id) : Links(&dag_[id].self, 1);
  }

  [[nodiscard]] Power as_power(NodeId id) const {
    const double exponent = dag_[id].number;
    const bool small =
        dag_[id].op == Op::kFixedPower && is_whole(exponent) && exponent > 1 && exponent <= kLargestPower;
    return small ? Power{dag_.operand(id), exponent} : Power{id, 1};
  }

  // A sum in one variable, as in (1 - x) (1 - y) (1 - z), is left to the change of basis.
  [[nodiscard]] int sum_among_factors(NodeId id) const {
    const Links factors = factors_of(id);
    const auto found = std::ranges::find_if(factors, [&](const Link& factor) {
      const Dag::Node& base = dag_[as_power(factor.node).base];
      return base.op == Op::kSum && (down_to_variables_ || !base.univariate());
    });
    return found == factors.end() ? -1 : static_cast<int>(found - factors.begin());
  }

  // Opens one sum, if there is one.
  bool distribute(const Link& summand, std::vector<Link>& open) {
    const int place = sum_among_factors(summand.node);
    if (place < 0) return false;
    std::vector<Power> rest;
    for (const Link& factor : factors_of(summand.node)) rest.push_back(as_power(factor.node));
    const NodeId opened = rest[place].base;
    if (--rest[place].exponent == 0) rest.erase(rest.begin() + place);
    std::vector<Link> terms(dag_.links(opened).begin(), dag_.links(opened).end());
    if (const double offset = dag_.offset(opened); offset != 0) terms.push_back({dag_.constant(1), offset});
    work_ -= std::ssize(terms) * (std::ssize(rest) + 1);
    for (std::size_t k = 0; k < terms.size() && work_ >= 0; ++k) {
      std::vector<Power> factors = rest;
      factors.push_back({terms[k].node});
      open.push_back({dag_.product(std::move(factors)), summand.weight * terms[k].weight});
    }
    return true;
  }

  // (x - 1e8) (y - 1e8) near its zero loses all digits as a polynomial. It is kept if it has a class as it stands.
  bool accept_cancellation(const Link& summand, Links monomials) {
    double magnitude = 0;
    for (const Link& monomial : monomials) magnitude += draft_.shapes.of(monomial).range.magnitude();
    const Shape shape = draft_.shapes.of(summand);
    if (magnitude <= kHarmlessCancellation * shape.range.magnitude()) return true;
    if (shape.understood()) return false;
    if (!std::isfinite(magnitude)) return dag_[summand.node].univariate();  // as x (1 - log x) is, near 0
    draft_.error += kRounding * magnitude;
    return true;
  }

  Draft& draft_;
  Dag& dag_;
  std::int64_t work_;
  bool down_to_variables_ = false;
};

}  // namespace

// A sum of concave squares is best left alone, and so are the bilinear terms of a coverage function.
void multiply_out_quadratics(Draft& draft) {
  const Dag& dag = draft.dag;
  const auto is_factored = [&](const Link& summand) {
    return dag[summand.node].degree == 2 && !as_monomial(dag, summand);
  };
  if (std::ranges::none_of(dag.summands(draft.root), is_factored)) return;
  bool concave = true;
  bool submodular = true;
  bool higher = false;
  for (const Link& summand : draft.summands()) {
    if (dag[summand.node].univariate()) continue;
    higher = higher || dag[summand.node].degree > 2;
    if (dag[summand.node].degree != 2) continue;
    const Shape shape = draft.shapes.of(summand);
    concave = concave && shape.concave();
    submodular = submodular && shape.submodular();
  }
  if (concave || (higher && submodular)) return;
  Distributor distributor(draft);
  draft.replace_summands([&](const Link& summand, Combination& sum) {
    return dag[summand.node].degree == 2 && distributor.multiply_out(summand, sum);
  });
}

void multiply_out_doubtful(Draft& draft) {
  Distributor distributor(draft);
  draft.replace_summands([&](const Link& summand, Combination& sum) {
    const bool doubtful = draft.dag[summand.node].degree == 2 || !draft.shapes.of(summand).understood();
    return doubtful && distributor.multiply_out(summand, sum);
  });
}

}  // namespace drmax
