// A bound for a quadratic, which sees all its curvature at once where McCormick's inequalities see one product each.
//
// The rows are priced by duals, as in the contraction. Each variable is its middle plus s_k times half its width, and
// s_0 = 1 carries the linear part. The function is then c + s'Cs, for n numbers in [-1, 1]. For any y,
//     s'Cs = sum of y_k s_k^2 + s'(C - diag y)s <= sum of y + n * max(0, the largest eigenvalue of C - diag y),
// if y_k >= 0 wherever s_k may be other than 1 or -1. The best y are the duals of the semidefinite relaxation.
// The mixing method of Wang, Chang and Kolter finds good ones: it replaces each s_k by a vector of length at most 1,
// and moves one vector at a time. Only the eigenvalue has to be accurate.
#include <Eigen/Eigenvalues>

#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"
#include "solver/bounds/node_quadratic.h"
#include "solver/lp/dual_bound.h"

namespace drmax {
namespace {

constexpr int kRank = 12;
constexpr int kMostSweeps = 200;
constexpr int kSweepsBetweenBounds = 25;
constexpr int kFewestVariables = 5;  // below it, the linear program does as well
constexpr int kMostVariables = 500;

using Direction = Eigen::Matrix<double, kRank, 1>;
using Vectors = Eigen::Matrix<double, kRank, Eigen::Dynamic>;

class SemidefiniteBounder final : public Bounder {
 public:
  explicit SemidefiniteBounder(const Setting& setting)
      : model_(setting.model), limits_(setting.limits), vectors_(kRank, setting.model.size() + 1) {
    for (int k = 0; k < vectors_.size(); ++k) vectors_(k) = generic_share(k) - 0.5;
  }

  Advice bound(Visit& visit) override {
    s_ = Coordinates(model_, visit.node, model_.linear);
    const int n = s_.size();
    if (n <= kFewestVariables || n > kMostVariables) return {};
    const Solution& best = visit.incumbent.best();
    const bool holds_best = !best.x.empty() && visit.node.box.contains(best.x);
    write_matrix(visit.node.box, visit.node.duals && !holds_best ? *visit.node.duals : best.duals);
    Vectors v(kRank, n);
    for (int k = 0; k < n; ++k) v.col(k) = vectors_.col(s_.variables[k]).normalized();
    Advice advice;
    Eigen::VectorXd y(n);
    for (int sweeps = 0; sweeps < kMostSweeps && !visit.closed(); sweeps += kSweepsBetweenBounds) {
      limits_.check();
      for (int sweep = 0; sweep < kSweepsBetweenBounds; ++sweep) mix(v, y);
      advice.bound = std::min(advice.bound, bound_from(y));
      advice.work += 2.0 * n * n;
      visit.lower_bound_to(advice.bound);
      const double relaxed = constant_.value() + v.lazyProduct(c_).cwiseProduct(v).sum();  // no y gives less
      if (relaxed - visit.incumbent.cutoff() > advice.bound - relaxed) break;
    }
    for (int k = 0; k < n; ++k) {
      if (v.col(k).norm() > 1e-3) vectors_.col(s_.variables[k]) = v.col(k);
    }
    advise(visit.node.box, v, y, advice);
    return advice;
  }

 private:
  void write_matrix(const Box& box, const Vector& duals) {
    const DualBound priced = price_rows({box, model_.parts.linear, model_.linear}, list_of(model_.rows), duals);
    constant_ = Sum(model_.parts.constant);
    constant_ += priced.value;
    Vector middles(model_.size());
    Vector radii(model_.size());
    for (int i = 0; i < model_.size(); ++i) {
      if (model_.linear[i]) continue;
      middles[i] = box.middle(i);
      radii[i] = box.width(i) / 2;
    }
    c_ = quadratic_matrix(model_, s_, middles, radii, priced.reduced, constant_);
  }

  // Moves each vector to its best place, or a little further, which converges faster.
  void mix(Vectors& v, Eigen::VectorXd& y) const {
    for (int k = 0; k < v.cols(); ++k) {
      Direction pull = -c_(k, k) * v.col(k);
      for (int j = 0; j < v.cols(); ++j) pull += c_(j, k) * v.col(j);
      const double strength = pull.norm();
      y[k] = strength + c_(k, k);
      if (y[k] < 0 && !s_.two_valued[k]) {
        y[k] = 0;
        v.col(k) = pull / -c_(k, k);
      } else if (strength > 0) {
        v.col(k) = (1.5 / strength * pull - 0.5 * v.col(k)).normalized();
      }
    }
  }

  [[nodiscard]] double bound_from(const Eigen::VectorXd& y) const {
    Matrix slack = c_;
    slack.diagonal() -= y;
    const Eigen::SelfAdjointEigenSolver<Matrix> spectrum(slack, Eigen::EigenvaluesOnly);
    if (spectrum.info() != Eigen::Success) return kInfinity;
    const auto n = static_cast<double>(y.size());
    Sum bound = constant_;
    for (const double value : y) bound += value;
    bound += n * std::max(0.0, spectrum.eigenvalues().maxCoeff());
    bound.involve(n * n *
                  slack.norm());  // a computed eigenvalue is off by a modest multiple of rounding times the norm
    return bound.above();
  }

  // A vector's part along the first is its s. The split is where the relaxation gains most from the rest.
  void advise(const Box& box, const Vectors& v, const Eigen::VectorXd& y, Advice& advice) const {
    advice.promising = box.clamp(model_.start);
    double best_score = 0;
    for (int k = 1; k < s_.size(); ++k) {
      const int i = s_.variables[k];
      const double s = v.col(k).dot(v.col(0));
      advice.promising[i] = box.middle(i) + (s_.two_valued[k] ? std::copysign(1.0, s) : s) * box.width(i) / 2;
      const double score = s_.two_valued[k] ? c_.col(k).cwiseAbs().sum() * (2 - std::abs(s)) : y[k] * (1 - s * s);
      if (score > best_score) std::tie(best_score, advice.split) = std::pair(score, Split{i, box.middle(i)});
    }
  }

  const Model& model_;
  const Limits& limits_;
  Vectors vectors_;  // the latest of each variable, and last that of s_0
  Coordinates s_;
  Matrix c_;
  Sum constant_;
};

}  // namespace

std::unique_ptr<Bounder> semidefinite_bounder(const Setting& setting) {
  return std::make_unique<SemidefiniteBounder>(setting);
}

}  // namespace drmax
