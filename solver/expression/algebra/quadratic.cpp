#include "solver/expression/algebra/quadratic.h"

#include <Eigen/Cholesky>
#include <Eigen/SparseCholesky>

#include "solver/expression/algebra/interval.h"

namespace drmax {
namespace {

constexpr double kMostOperations = 1e9;  // of a factorisation, as for a dense matrix of order 1,400
constexpr int kLargestAlwaysDense = 200;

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

using Triangle = std::vector<Eigen::Triplet<double>>;

bool factorises_densely(const Triangle& lower, int n) {
  if (std::pow(n, 3) / 3 > kMostOperations) return false;
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(n, n);
  for (const auto& entry : lower) matrix(entry.row(), entry.col()) = entry.value();
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).info() == Eigen::Success && matrix.allFinite();
}

bool factorises_sparsely(const Triangle& lower, int n) {
  // Eigen keeps the factor's pattern to itself, and the cost follows from that.
  struct Cholesky : Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> {
    [[nodiscard]] double operations() const {
      double count = 0;
      for (int j = 0; j < m_matrix.cols(); ++j) count += std::pow(m_matrix.col(j).nonZeros() - 1, 2);
      return count;
    }
    [[nodiscard]] bool is_finite() const { return m_matrix.coeffs().allFinite(); }
  } cholesky;
  Eigen::SparseMatrix<double> matrix(n, n);
  matrix.setFromTriplets(lower.begin(), lower.end());
  cholesky.analyzePattern(matrix);
  if (cholesky.operations() > kMostOperations) return false;
  cholesky.factorize(matrix);
  return cholesky.info() == Eigen::Success && cholesky.is_finite();
}

bool passes_cholesky(const std::vector<Monomial>& monomials, int n) {
  Vector roots(n);
  for (const auto& [i, j, value] : monomials) {
    if (i == j && value < -rounding::kUnderflow) roots[i] = std::sqrt(-value);
  }
  const auto scaled = [&](const Monomial& m) { return -m.value / 2 / roots[m.first] / roots[m.second]; };
  if (!std::ranges::all_of(monomials, [&](const Monomial& m) { return std::abs(scaled(m)) < 1; })) return false;
  Triangle lower;
  for (const Monomial& m : monomials) {
    if (m.first != m.second) lower.emplace_back(std::max(m.first, m.second), std::min(m.first, m.second), scaled(m));
  }
  for (int i = 0; i < n; ++i) lower.emplace_back(i, i, 1 - cholesky_shift(n));
  const bool is_dense = n <= kLargestAlwaysDense || 10.0 * static_cast<double>(lower.size()) > 1.0 * n * n;
  return is_dense ? factorises_densely(lower, n) : factorises_sparsely(lower, n);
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
  return diagonally_dominant(monomials, n) || passes_cholesky(monomials, n);
}

double concavity_margin(int n) { return 4 * cholesky_shift(n); }

}  // namespace drmax
