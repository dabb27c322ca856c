#include "solver/expression/algebra/quadratic.h"

#include <Eigen/Cholesky>

#include "solver/expression/algebra/interval.h"

namespace drmax {
namespace {

constexpr int kLargestFactorised = 1000;  // a tenth of a second

// If Cholesky's method runs through on A - c I, where A has a unit diagonal and c is this, then A is positive definite:
// the computed factor is exact for a matrix within (n + 1) n epsilon of the given one, and scaling moves it by less.
double cholesky_shift(int n) { return 2.0 * n * (n + 2) * kEpsilon; }

// Numbers the variables from 0, and returns their count.
int renumber(std::vector<Monomial>& monomials) {
  int largest = 0;
  for (const Monomial& monomial : monomials) largest = std::max(largest, monomial.second);
  thread_local std::vector<int> numbers;  // all -1 between calls
  if (numbers.size() <= largest) numbers.resize(largest + 1, -1);
  std::vector<int> variables;
  for (Monomial& monomial : monomials) {
    for (int* variable : {&monomial.first, &monomial.second}) {
      if (numbers[*variable] < 0) {
        numbers[*variable] = static_cast<int>(variables.size());
        variables.push_back(*variable);
      }
      *variable = numbers[*variable];
    }
  }
  for (const int variable : variables) numbers[variable] = -1;
  return static_cast<int>(variables.size());
}

bool diagonally_dominant(const std::vector<Monomial>& monomials, int n) {
  std::vector<Interval> excess(n);
  for (const auto& [i, j, value] : monomials) {
    for (const int k : {i, j}) excess[k] += i == j ? value : std::abs(value);
  }
  return std::ranges::all_of(excess, [](Interval row) { return row.hi <= 0; });
}

bool passes_cholesky(const std::vector<Monomial>& monomials, int n) {
  Vector roots(n);
  for (const auto& [i, j, value] : monomials) {
    if (i == j && value < -rounding::kUnderflow) roots[i] = std::sqrt(-value);
  }
  const auto scaled = [&](const Monomial& m) { return -m.value / 2 / roots[m.first] / roots[m.second]; };
  if (!std::ranges::all_of(monomials, [&](const Monomial& m) { return std::abs(scaled(m)) < 1; })) return false;
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(n, n);
  for (const Monomial& m : monomials) matrix(std::max(m.first, m.second), std::min(m.first, m.second)) = scaled(m);
  matrix.diagonal().setConstant(1 - cholesky_shift(n));
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() == Eigen::Success && matrix.allFinite();
}

}  // namespace

std::optional<Monomial> as_monomial(const Dag& dag, const Link& summand) {
  const Dag::Node& node = dag[summand.node];
  if (node.degree != 2 || (node.op != Op::kMultiply && node.op != Op::kFixedPower) || node.count > 2)
    return std::nullopt;
  const Dag::Node& first = dag[dag.operand(summand.node, 0)];
  const Dag::Node& second = dag[dag.operand(summand.node, node.count - 1)];
  if (first.op != Op::kVariable || second.op != Op::kVariable) return std::nullopt;
  if (node.op == Op::kMultiply && first.variable >= second.variable) return std::nullopt;  // not in normal form
  return Monomial{first.variable, second.variable, summand.weight};
}

bool surely_concave(std::vector<Monomial> monomials) {
  std::erase_if(monomials, [](const Monomial& monomial) { return monomial.value == 0; });
  if (!std::ranges::all_of(monomials, [](const Monomial& m) { return std::isfinite(m.value); })) return false;
  const int n = renumber(monomials);
  return diagonally_dominant(monomials, n) || (n <= kLargestFactorised && passes_cholesky(monomials, n));
}

double concavity_margin(int n) { return 4 * cholesky_shift(n); }

}  // namespace drmax
