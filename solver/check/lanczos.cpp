#include "solver/check/lanczos.h"

#include <Eigen/Eigenvalues>

#include "solver/base/generic.h"

namespace drmax {
namespace {

constexpr double kStep = 1e-3;        // of the widths
constexpr double kMostEntries = 1e7;  // of the basis

}  // namespace

Vector most_convex_direction(const Inspector& inspector, const Sample& base, int steps, const Share& share) {
  const Box& box = inspector.box();
  const std::vector<int>& variables = inspector.variables();
  const auto n = static_cast<int>(variables.size());
  steps = std::min({steps, n, static_cast<int>(kMostEntries / n)});
  std::vector<Eigen::VectorXd> basis;
  Eigen::MatrixXd projected = Eigen::MatrixXd::Zero(steps, steps);  // the lower triangle of the Hessian in that basis
  Eigen::VectorXd next(n);
  for (int a = 0; a < n; ++a) next[a] = generic_share(a) - 0.5;
  for (int k = 0; k < steps && next.norm() > 0 && !share.is_spent(); ++k) {
    const Eigen::VectorXd& v = basis.emplace_back(next.normalized());
    Vector x = base.x;
    for (int a = 0; a < n; ++a) x[variables[a]] += kStep * v[a] * box.width(variables[a]);
    const Sample moved = inspector.sample(box.clamp(x));
    for (int a = 0; a < n; ++a)
      next[a] = (moved.gradient[variables[a]] - base.gradient[variables[a]]) * box.width(variables[a]);
    if (!next.allFinite()) return {};
    for (int j = 0; j <= k; ++j) projected(k, j) = basis[j].dot(next);
    for (int twice = 0; twice < 2; ++twice) {
      for (const Eigen::VectorXd& earlier : basis) next -= earlier.dot(next) * earlier;
    }
  }
  const auto size = std::ssize(basis);
  if (size == 0) return {};
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> spectrum(Eigen::MatrixXd(projected.topLeftCorner(size, size)));
  next.setZero();
  for (int k = 0; k < size; ++k) next += spectrum.eigenvectors()(k, size - 1) * basis[k];
  next /= next.cwiseAbs().maxCoeff();
  Vector direction(box.size());
  for (int a = 0; a < n; ++a) direction[variables[a]] = next[a];
  return all_finite(direction) ? direction : Vector();
}

}  // namespace drmax
