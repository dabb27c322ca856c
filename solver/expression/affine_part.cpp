#include "solver/expression/affine_part.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "solver/base/indices.h"
#include "solver/expression/algebra/coefficient.h"
#include "solver/expression/operations.h"

namespace drmax {
namespace {

constexpr double kLargestExpandedPower = 16;
constexpr std::int64_t kExpansionWork = 200'000;  // monomials, beyond a few for each node

// The nodes below a root, operands first, seen as a polynomial in variables and atoms.
class Skeleton {
 public:
  enum class Kind : std::uint8_t { kConstant, kVariable, kSum, kProduct, kAtom };
  struct Link {
    int node;
    double weight;
  };
  struct Node {
    Kind kind;
    int first;
    int last;
    double number;  // a constant's value, or a variable's index
  };

  Skeleton(const Graph& graph, NodeId root) {
    // Kept between calls, all -1, so that a small row in a large graph costs little.
    thread_local std::vector<int> spare;
    position_.swap(spare);
    position_.resize(std::max<std::size_t>(position_.size(), root + 1), -1);
    std::vector<NodeId> seen;
    std::vector<std::pair<NodeId, int>> path{{root, 0}};
    while (!path.empty()) {
      auto& [id, next] = path.back();
      const auto operands = graph.operands(id);
      while (next < operands.size() && position_[operands[next]] >= 0) ++next;
      if (next < operands.size()) {
        path.emplace_back(operands[next], 0);
        continue;
      }
      add(graph, id);
      position_[id] = size() - 1;
      seen.push_back(id);
      path.pop_back();
    }
    for (const NodeId id : seen) position_[id] = -1;
    position_.swap(spare);
  }

  [[nodiscard]] int size() const { return static_cast<int>(nodes_.size()); }
  const Node& operator[](int k) const { return nodes_[k]; }
  [[nodiscard]] std::span<const Link> links(int k) const {
    return std::span(links_).subspan(nodes_[k].first, nodes_[k].last - nodes_[k].first);
  }

 private:
  void add(const Graph& graph, NodeId id) {
    const Op op = graph.op(id);
    const int first = static_cast<int>(links_.size());
    Node node{Kind::kConstant, first, first, graph.value(id)};
    values_.clear();
    bool constant = op != Op::kOpaque;
    for (const NodeId operand : graph.operands(id)) {
      const Node& below = nodes_[position_[operand]];
      links_.push_back({position_[operand], 1});
      values_.push_back(below.kind == Kind::kConstant ? below.number : kNaN);
      constant = constant && below.kind == Kind::kConstant;
    }
    if (op == Op::kVariable) {
      node.kind = Kind::kVariable;
    } else if (!constant) {
      node.kind = relink(op, first);
      fold_if_constant(node);
    } else if (op != Op::kConstant) {
      node.number = compute(op, values_);
      links_.resize(first);
    }
    node.last = static_cast<int>(links_.size());
    nodes_.push_back(node);
  }

  // As y^0 is, and an `if` that surely takes a number.
  void fold_if_constant(Node& node) {
    const auto links = std::span(links_).subspan(node.first);
    if (node.kind == Kind::kAtom || links.size() > 1 ||
        (!links.empty() && nodes_[links[0].node].kind != Kind::kConstant))
      return;
    node.kind = Kind::kConstant;
    node.number = links.empty() ? 1 : links[0].weight * nodes_[links[0].node].number;
    links_.resize(node.first);
  }

  // Rewrites the links from `first` on as those of a weighted sum or of a product, if the operation is one.
  Kind relink(Op op, int first) {
    const auto known = [&](int k) { return std::isfinite(values_[k]); };
    const auto scaled = [&](int k, double weight) {
      links_[first] = {links_[first + k].node, weight};
      links_.resize(first + 1);
      return Kind::kSum;
    };
    if (op == Op::kSubtract || op == Op::kNegate) links_.back().weight = -1;
    if (op == Op::kSum || op == Op::kSubtract || op == Op::kNegate) return Kind::kSum;
    if (op == Op::kMultiply && known(0)) return scaled(1, values_[0]);
    if (op == Op::kMultiply) return known(1) ? scaled(0, values_[1]) : Kind::kProduct;
    if (op == Op::kDivide && known(1) && std::isfinite(1 / values_[1])) return scaled(0, 1 / values_[1]);
    if (op == Op::kIf && known(0)) return scaled(values_[0] != 0 ? 1 : 2, 1);
    if ((op == Op::kMin || op == Op::kMax) && values_.size() == 1) return scaled(0, 1);
    if (op == Op::kPower && values_[1] >= 0 && values_[1] <= kLargestExpandedPower && values_[1] == rint(values_[1])) {
      return power(first, static_cast<int>(values_[1]));
    }
    return Kind::kAtom;
  }

  Kind power(int first, int exponent) {
    const Link base = links_[first];
    links_.resize(first);
    links_.insert(links_.end(), exponent, base);
    return exponent == 1 ? Kind::kSum : Kind::kProduct;
  }

  std::vector<int> position_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  Vector values_;  // of the operands in hand; NaN unless constant
};

using Kind = Skeleton::Kind;

// The variables at or below the marked nodes.
std::vector<int> variables_below(const Skeleton& nodes, std::vector<char> marked) {
  std::vector<int> variables;
  std::vector<bool> listed;
  for (int k = nodes.size() - 1; k >= 0; --k) {
    if (marked[k] == 0) continue;
    for (const auto& link : nodes.links(k)) marked[link.node] = 1;
    if (nodes[k].kind != Kind::kVariable) continue;
    const auto index = static_cast<int>(nodes[k].number);
    // A long expression repeats its variables, and can afford a table of them.
    if (index < nodes.size()) {
      listed.resize(nodes.size());
      if (listed[index]) continue;
      listed[index] = true;
    }
    variables.push_back(index);
  }
  return sorted_set(std::move(variables));
}

// Arithmetic modulo the prime 2^61 - 1, in which every double has an exact image.
namespace residue {
constexpr int kBits = 61;
constexpr std::uint64_t kPrime = (std::uint64_t{1} << kBits) - 1;

std::uint64_t plus(std::uint64_t a, std::uint64_t b) { return a + b >= kPrime ? a + b - kPrime : a + b; }

std::uint64_t times(std::uint64_t a, std::uint64_t b) {
  const __uint128_t product = static_cast<__uint128_t>(a) * b;
  return plus(static_cast<std::uint64_t>(product) & kPrime, static_cast<std::uint64_t>(product >> kBits));
}

std::uint64_t of(double value) {
  if (value == 1 || !std::isfinite(value)) return 1;
  if (value == -1) return kPrime - 1;
  int exponent = 0;
  const auto mantissa = static_cast<std::uint64_t>(std::abs(std::frexp(value, &exponent)) * 0x1p53);
  const std::uint64_t size = times(mantissa, std::uint64_t{1} << ((exponent - 53 + 100 * kBits) % kBits));
  return value < 0 ? kPrime - size : size;
}

std::uint64_t scrambled(std::uint64_t seed) {
  const std::uint64_t a = plus(times(seed + 1, 0x0e3779b97f4a7c15), 0x1234567);
  return times(a ^ (a >> 29), a ^ (a >> 17));
}
}  // namespace residue

// The derivative of the root by each node, modulo the prime, at an arbitrary point.
std::vector<std::uint64_t> residual_adjoints(const Skeleton& nodes, std::uint64_t point) {
  std::vector<std::uint64_t> value(nodes.size());
  for (int k = 0; k < nodes.size(); ++k) {
    const Kind kind = nodes[k].kind;
    value[k] = kind == Kind::kProduct ? 1 : 0;
    if (kind == Kind::kConstant) value[k] = residue::of(nodes[k].number);
    if (kind == Kind::kVariable) value[k] = residue::scrambled(4 * static_cast<std::uint64_t>(nodes[k].number) + point);
    if (kind == Kind::kAtom) value[k] = residue::scrambled(4 * static_cast<std::uint64_t>(k) + 2 + point);
    for (const auto& [node, weight] : nodes.links(k)) {
      if (kind == Kind::kSum) value[k] = residue::plus(value[k], residue::times(residue::of(weight), value[node]));
      if (kind == Kind::kProduct) value[k] = residue::times(value[k], value[node]);
    }
  }
  std::vector<std::uint64_t> adjoint(nodes.size());
  adjoint.back() = 1;
  for (int k = nodes.size() - 1; k >= 0; --k) {
    if (nodes[k].kind == Kind::kAtom) continue;
    const auto links = nodes.links(k);
    for (const auto& link : links) {
      std::uint64_t partial = residue::of(link.weight);
      if (nodes[k].kind == Kind::kProduct) {
        for (const auto& other : links)
          partial = &other == &link ? partial : residue::times(partial, value[other.node]);
      }
      adjoint[link.node] = residue::plus(adjoint[link.node], residue::times(adjoint[k], partial));
    }
  }
  return adjoint;
}

// Could expansion remove one of these variables? Not if its derivative differs between two points. This only saves
// work: a wrong "no" leaves a variable listed as nonlinear, and a "yes" is checked by the expansion.
bool may_cancel(const Skeleton& nodes, const std::vector<int>& nonlinear) {
  const std::array adjoints{residual_adjoints(nodes, 0), residual_adjoints(nodes, 1)};
  std::vector<std::array<std::uint64_t, 2>> slopes(nonlinear.size());
  std::vector<char> live_atoms(nodes.size());
  for (int k = 0; k < nodes.size(); ++k) {
    live_atoms[k] = static_cast<char>(nodes[k].kind == Kind::kAtom && adjoints[0][k] != 0);
    if (nodes[k].kind != Kind::kVariable || (adjoints[0][k] == 0 && adjoints[1][k] == 0)) continue;
    const auto place = std::ranges::lower_bound(nonlinear, nodes[k].number);
    if (place == nonlinear.end() || *place != nodes[k].number) continue;
    auto& slope = slopes[place - nonlinear.begin()];
    slope = {residue::plus(slope[0], adjoints[0][k]), residue::plus(slope[1], adjoints[1][k])};
  }
  const std::vector<int> in_atoms = variables_below(nodes, std::move(live_atoms));
  for (int j = 0; j < nonlinear.size(); ++j) {
    if (slopes[j][0] == slopes[j][1] && !std::ranges::binary_search(in_atoms, nonlinear[j])) return true;
  }
  return false;
}

// A monomial lists its symbols in order: a variable's index, or the complement ~k of the atom at node k.
using Polynomial = std::map<std::vector<int>, Coefficient>;

// Expands nodes into polynomials until the work runs out.
class Expansion {
 public:
  Expansion(const Skeleton& nodes, std::vector<char> wanted)
      : nodes_(nodes), expanded_(nodes.size()), work_(kExpansionWork + std::int64_t{4} * nodes.size()) {
    for (int k = nodes.size() - 1; k >= 0; --k) {
      if (wanted[k] == 0 || nodes[k].kind == Kind::kAtom) continue;
      for (const auto& link : nodes.links(k)) wanted[link.node] = 1;
    }
    for (int k = 0; k < nodes.size(); ++k) {
      if (wanted[k] != 0) expanded_[k] = expand(k).value_or(Polynomial{{{~k}, Coefficient(1)}});
    }
  }

  const Polynomial& operator[](int k) const { return expanded_[k]; }

 private:
  std::optional<Polynomial> expand(int k) {
    const auto& node = nodes_[k];
    if (node.kind == Kind::kAtom) return std::nullopt;
    if (node.kind == Kind::kVariable) return Polynomial{{{static_cast<int>(node.number)}, Coefficient(1)}};
    if (node.kind == Kind::kConstant) return Polynomial{{{}, Coefficient(node.number)}};
    Polynomial result{{{}, Coefficient(node.kind == Kind::kProduct ? 1 : 0)}};
    for (const auto& [operand, weight] : nodes_.links(k)) {
      const Polynomial& other = expanded_[operand];
      const auto cost = static_cast<std::int64_t>(other.size() * (node.kind == Kind::kProduct ? result.size() : 1));
      if (cost > work_) return std::nullopt;
      work_ -= cost;
      if (node.kind == Kind::kProduct) {
        result = product(result, other);
      } else {
        for (const auto& [monomial, value] : other) result[monomial] += Coefficient(weight) * value;
      }
      if (work_ < 0) return std::nullopt;
    }
    std::erase_if(result, [](const auto& term) { return term.second.value() == 0; });
    return result;
  }

  Polynomial product(const Polynomial& a, const Polynomial& b) {
    Polynomial result;
    for (const auto& [left, u] : a) {
      for (const auto& [right, v] : b) {
        std::vector<int> monomial(left.size() + right.size());
        work_ -= static_cast<std::int64_t>(monomial.size() / 4);
        if (work_ < 0) return result;
        std::ranges::merge(left, right, monomial.begin());
        result[monomial] += u * v;
      }
    }
    return result;
  }

  const Skeleton& nodes_;
  std::vector<Polynomial> expanded_;
  std::int64_t work_;
};

using Summands = std::vector<std::pair<int, Coefficient>>;  // of variables

// Expands the marked summands, moves what is affine in them to `part` and `linear`, and lists the variables of the
// rest.
void cancel(const Skeleton& nodes, const std::vector<Coefficient>& weights, const std::vector<char>& summands,
            AffinePart& part, Summands& linear) {
  const Expansion expansion(nodes, summands);
  Polynomial total;
  for (int k = 0; k < nodes.size(); ++k) {
    if (summands[k] == 0) continue;
    for (const auto& [monomial, value] : expansion[k]) total[monomial] += weights[k] * value;
  }
  std::vector<char> atoms(nodes.size());
  std::vector<int> in_monomials;
  for (const auto& [monomial, value] : total) {
    if (monomial.empty()) {
      part.constant += value.value();
    } else if (monomial.size() == 1 && monomial[0] >= 0) {
      linear.emplace_back(monomial[0], value);
    } else if (value.value() != 0) {
      for (const int symbol : monomial) symbol >= 0 ? in_monomials.push_back(symbol) : void(atoms[~symbol] = 1);
    }
  }
  part.nonlinear = variables_below(nodes, std::move(atoms));
  part.nonlinear.insert(part.nonlinear.end(), in_monomials.begin(), in_monomials.end());
  part.nonlinear = sorted_set(std::move(part.nonlinear));
}

std::vector<Entry> merged(Summands summands) {
  if (!std::ranges::is_sorted(summands, {}, &Summands::value_type::first))
    std::ranges::stable_sort(summands, {}, &Summands::value_type::first);
  std::vector<Entry> entries;
  for (std::size_t k = 0; k < summands.size();) {
    const int i = summands[k].first;
    Coefficient sum;
    for (; k < summands.size() && summands[k].first == i; ++k) sum += summands[k].second;
    if (sum.settled() != 0) entries.push_back({i, sum.settled()});
  }
  return entries;
}

}  // namespace

AffinePart affine_part(const Graph& graph, NodeId root, std::span<const Entry> more) {
  const Skeleton nodes(graph, root);
  AffinePart part;
  Summands linear;
  for (const auto& [i, value] : more) linear.emplace_back(i, value);
  std::vector<Coefficient> weights(nodes.size());
  weights.back() = Coefficient(1);
  std::vector<char> summands(nodes.size());
  for (int k = nodes.size() - 1; k >= 0; --k) {
    if (weights[k].value() == 0) continue;
    if (nodes[k].kind == Kind::kSum) {
      for (const auto& link : nodes.links(k)) weights[link.node] += weights[k] * Coefficient(link.weight);
    } else if (nodes[k].kind == Kind::kConstant) {
      part.constant += weights[k].value() * nodes[k].number;
    } else if (nodes[k].kind == Kind::kVariable) {
      linear.emplace_back(static_cast<int>(nodes[k].number), weights[k]);
    } else {
      summands[k] = 1;
    }
  }
  part.nonlinear = variables_below(nodes, summands);
  const bool has_summands = std::ranges::find(summands, 1) != summands.end();
  if (has_summands && may_cancel(nodes, part.nonlinear)) cancel(nodes, weights, summands, part, linear);
  part.linear = merged(std::move(linear));
  std::vector<char> atoms(nodes.size());
  for (int k = 0; k < nodes.size(); ++k) atoms[k] = static_cast<char>(nodes[k].kind == Kind::kAtom);
  part.fragile = variables_below(nodes, std::move(atoms));
  return part;
}

}  // namespace drmax
