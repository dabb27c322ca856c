// A computed Cholesky factor is the exact one of a matrix whose entry (i, j) is off by at most n rounding errors of
// sqrt(C_ii C_jj). Raising the diagonal by n^2 of them makes up for that, and a log det grows with its matrix.
#include "solver/designs/kernel.h"

namespace drmax {
namespace {

constexpr double kWorstCondition = 1e8;  // of a matrix that is inverted, with its diagonal scaled to 1
constexpr double kShiftShare = 0.999;    // of the least eigenvalue

void raise_diagonal(Matrix& c) {
  const auto n = static_cast<double>(c.rows() + 1);
  c.diagonal() = c.diagonal().cwiseMax(0) * (1 + 2 * n * n * kEpsilon);
}

void add_log_det(const Matrix& factor, Sum& sum) {
  for (const double pivot : factor.diagonal()) sum += 2 * std::log(pivot);
}

// Adds log det c, and returns the inverse of its Cholesky factor. The inverse loses digits by the condition number.
std::optional<Matrix> inverse_factor(const Matrix& c, Sum& sum) {
  const std::optional<Matrix> factor = cholesky(c);
  if (!factor) return std::nullopt;
  Matrix inverse = invert_lower(*factor);
  const double condition = inverse.colwise().squaredNorm().dot(c.diagonal());
  if (!(condition < kWorstCondition)) return std::nullopt;
  add_log_det(*factor, sum);
  sum.involve(static_cast<double>(c.rows()) * condition);
  return inverse;
}

// By Sylvester's identity, log det(M + V_S V_S') is log det M + log det(I + V_S' inv(M) V_S).
std::optional<Kernel> of_experiments(const Design& design, const Cell& cell) {
  Kernel kernel;
  const std::optional<Matrix> inverse =
      inverse_factor(design.information(design.choice_at(cell.box.lower)), kernel.constant);
  if (!inverse) return std::nullopt;
  kernel.factor = times(*inverse, design.columns(Eigen::indexing::all, cell.free));
  return kernel;
}

// The trace has no such identity, so the items that are taken stay as columns.
std::optional<Kernel> of_trace(const Design& design, const Cell& cell) {
  if (!(design.ridge > 0)) return std::nullopt;
  const auto d = design.columns.rows();
  const Matrix taken = design.root(design.choice_at(cell.box.lower));
  Kernel kernel{Sum(-static_cast<double>(d) / design.ridge), Matrix(d, std::ssize(cell.free) + taken.cols()),
                design.ridge};
  kernel.factor << design.columns(Eigen::indexing::all, cell.free), taken;
  return kernel;
}

// The covariances of the free items, given those that are taken. Adds the entropy of these.
std::optional<Matrix> conditioned(const Design& design, const Cell& cell, Sum& entropy) {
  std::vector<int> items = design.choice_at(cell.box.lower).items;
  const auto taken = std::ssize(items);
  const auto free = std::ssize(cell.free);
  items.insert(items.end(), cell.free.begin(), cell.free.end());
  Matrix c = design.columns(items, items);
  raise_diagonal(c);
  const std::optional<Matrix> factor = cholesky(c.topLeftCorner(taken, taken));
  if (!factor) return std::nullopt;
  add_log_det(*factor, entropy);
  const Matrix explained = solve_lower(*factor, c.topRightCorner(taken, free));
  return c.bottomRightCorner(free, free) - inner(explained, explained);
}

// The least eigenvalue may be negative by rounding. Then the matrix is raised.
std::optional<Kernel> split(Matrix c, Sum constant) {
  const double noise = kRounding * static_cast<double>(c.rows()) * c.norm() + std::numeric_limits<double>::min();
  const double least = eigenvalues(c)[0];
  const double removed = std::min(kShiftShare * least, least - noise);
  c.diagonal().array() -= removed;
  raise_diagonal(c);
  const std::optional<Matrix> factor = cholesky(c);
  if (!factor) return std::nullopt;
  return Kernel{constant, factor->transpose(), std::max(removed, noise)};
}

}  // namespace

// By Jacobi's identity, a principal minor is the determinant times the complementary minor of the inverse.
std::optional<Kernel> kernel_of(const Design& design, const Cell& cell, bool left_out) {
  if (design.criterion == Criterion::kLogDet) return of_experiments(design, cell);
  if (design.criterion == Criterion::kTraceInverse) return of_trace(design, cell);
  Sum constant;
  const std::optional<Matrix> c = conditioned(design, cell, constant);
  if (!c) return std::nullopt;
  if (!left_out) return split(*c, constant);
  const std::optional<Matrix> inverse = inverse_factor(*c, constant);
  return inverse ? split(inner(*inverse, *inverse), constant) : std::nullopt;
}

}  // namespace drmax
