#include "solver/expression/proof/refutation.h"

#include <Eigen/Eigenvalues>

#include "solver/base/generic.h"
#include "solver/base/indices.h"
#include "solver/expression/algebra/quadratic.h"

namespace drmax {
namespace {

constexpr double kOverRounding = 1e3;
constexpr double kLeastShare = 1e-12;  // of the summands
constexpr double kSliver = 1e-10;      // such a range is what rounding has left of a fixed variable
constexpr double kInside = 0.01;
constexpr std::size_t kMostVariables = 64;
constexpr int kMostMonomials = 8;

// A block of the Hessian of a sum of parts, at one point.
class Block {
 public:
  Block(Dag& dag, const std::vector<const Part*>& parts, const Vector& at, std::vector<int> variables, Budget& budget)
      : variables_(std::move(variables)), entries_(size() * size()), magnitudes_(size() * size()) {
    const Box point{at, at};
    for (const Part* part : parts) {
      std::vector<int> places;
      std::vector<NodeId> leaves;
      std::vector<Interval> ranges;
      for (int k = 0; k < size(); ++k) {
        if (!std::ranges::binary_search(part->support, variables_[k])) continue;
        places.push_back(k);
        leaves.push_back(dag.variable(variables_[k]));
        ranges.emplace_back(at[variables_[k]]);
      }
      if (places.empty()) continue;
      Jets jets(dag, point, part->summand.node, leaves, ranges);
      known_ = budget.spend(2 * jets.cost()) && jets.enclose(ranges) && std::isfinite(part->summand.weight);
      if (!known_) return;
      for (int a = 0; a < places.size(); ++a) {
        for (int b = 0; b < places.size(); ++b) {
          const Interval entry = part->summand.weight * jets.second(a, b);
          entries_[places[a] * size() + places[b]] += entry;
          magnitudes_[places[a] * size() + places[b]] += entry.magnitude();
        }
      }
    }
  }

  // The variables of a positive entry. One on the diagonal comes first, since it refutes every class.
  [[nodiscard]] std::optional<std::pair<int, int>> positive_entry() const {
    for (int offset = 0; offset < size() && known_; ++offset) {
      for (int a = 0, b = offset; b < size(); ++a, ++b) {
        if (is_positive(entries_[a * size() + b], magnitudes_[a * size() + b]))
          return std::pair(variables_[a], variables_[b]);
      }
    }
    return std::nullopt;
  }

  // Along the top eigenvector, which need not be accurate. It is found with the diagonal scaled to 1.
  [[nodiscard]] bool has_convex_direction() const {
    if (!known_ || !std::ranges::all_of(entries_, &Interval::bounded)) return false;
    Eigen::MatrixXd matrix(size(), size());
    for (int e = 0; e < entries_.size(); ++e) matrix(e) = cut_point(entries_[e]);
    Eigen::VectorXd direction = matrix.diagonal().cwiseAbs();
    for (double& unit : direction) unit = unit > 0 ? 1 / std::sqrt(unit) : 1;
    for (int e = 0; e < entries_.size(); ++e) matrix(e) *= direction[e / size()] * direction[e % size()];
    direction.array() *= Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(matrix).eigenvectors().col(size() - 1).array();
    if (!direction.allFinite()) return false;
    Interval curvature;
    double magnitude = 0;
    for (int e = 0; e < entries_.size(); ++e) {
      const Interval weight = Interval(direction[e / size()]) * direction[e % size()];
      curvature += weight * entries_[e];
      magnitude += weight.magnitude() * magnitudes_[e];
    }
    return is_positive(curvature, magnitude);
  }

 private:
  [[nodiscard]] int size() const { return static_cast<int>(variables_.size()); }
  static bool is_positive(Interval x, double magnitude) {
    return x.lo > kOverRounding * x.width() + kLeastShare * magnitude;
  }

  std::vector<int> variables_;
  std::vector<Interval> entries_;
  Vector magnitudes_;
  bool known_ = false;
};

}  // namespace

Refutations refute(Dag& dag, const Box& box, const std::vector<const Part*>& parts, std::span<const Box> suspects,
                   Budget& budget) {
  Refutations found;
  const auto examine = [&](const Vector& at, std::vector<int> variables) {
    std::erase_if(variables, [&](int i) { return box.bounded(i) && box.width(i) <= kSliver * (1 + box.magnitude(i)); });
    if (variables.empty() || variables.size() > kMostVariables || (found.submodular && found.concave) ||
        !budget.affords(1))
      return;
    const Block block(dag, parts, at, std::move(variables), budget);
    if (const auto entry = block.positive_entry()) {
      const Refutation refutation{at, entry->first, entry->second};
      if (entry->first == entry->second) found = {refutation, refutation};
      if (!found.submodular) found.submodular = refutation;
    }
    if (!found.concave && block.has_convex_direction()) found.concave = {at};
  };
  for (const Box& suspect : suspects) {
    Vector at(box.size());
    std::vector<int> free;
    for (int i = 0; i < box.size(); ++i) {
      at[i] = suspect.middle(i);
      if (!suspect.fixed(i)) free.push_back(i);
    }
    examine(at, std::move(free));
  }
  std::vector<Monomial> positive;
  for (const Part* part : parts) {
    for (const Link& summand : part->submodular ? Links() : dag.summands(part->summand.node)) {
      const std::optional<Monomial> monomial = as_monomial(dag, summand);
      if (monomial && monomial->value * part->summand.weight > 0 && positive.size() < kMostMonomials)
        positive.push_back(*monomial);
    }
  }
  for (const auto& [i, j, value] : positive) examine(generic_middle(box), i == j ? std::vector{i} : std::vector{i, j});
  // A product of concave factors may fail to be concave only where all are small.
  const std::vector<int> all = indices_below(box.size());
  for (const Vector* corner : {&box.lower, &box.upper}) {
    Vector at = generic_middle(box);
    for (const int i : all) at[i] = box.bounded(i) ? std::lerp((*corner)[i], at[i], kInside) : at[i];
    if (found.submodular) examine(at, all);
  }
  return found;
}

}  // namespace drmax
