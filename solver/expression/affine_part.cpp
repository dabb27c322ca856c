#include "solver/expression/affine_part.h"

#include <algorithm>
#include <map>
#include <optional>

#include "solver/base/indices.h"
#include "solver/expression/algebra/cancellation.h"
#include "solver/expression/algebra/coefficient.h"
#include "solver/expression/algebra/skeleton.h"

namespace drmax {
namespace {

constexpr std::int64_t kExpansionWork = 200'000;  // monomials, beyond a few for each node

using Kind = Skeleton::Kind;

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
