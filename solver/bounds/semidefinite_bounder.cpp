// A bound for quadratics without rows whose variables all lie at the ends of their ranges, such as a maximum cut.
//
// Write each variable as its middle plus a sign times half its width, and add one more sign for the linear part. The
// function is then c + s'Cs for a vector s of n signs. For any y,
//     s'Cs = sum of y + s'(C - diag y)s <= sum of y + n * (the largest eigenvalue of C - diag y).
// The best y are the duals of the semidefinite relaxation. The mixing method of Wang, Chang and Kolter finds good ones:
// it replaces each sign by a unit vector, and turns one vector at a time. Only the eigenvalue has to be accurate.
#include <Eigen/Eigenvalues>

#include "solver/base/generic.h"
#include "solver/bounds/bounder.h"

namespace drmax {
namespace {

constexpr int kRank = 12;
constexpr int kMostSweeps = 200;
constexpr int kSweepsBetweenBounds = 25;
constexpr int kFewestVariables = 8;  // below it, the linear program does as well
constexpr int kMostVariables = 500;

using Matrix = Eigen::MatrixXd;
using Vectors = Eigen::Matrix<double, kRank, Eigen::Dynamic>;

class SemidefiniteBounder final : public Bounder {
 public:
  explicit SemidefiniteBounder(const Setting& setting)
      : model_(setting.model), limits_(setting.limits), vectors_(kRank, setting.model.size() + 1) {
    for (int k = 0; k < vectors_.size(); ++k) vectors_(k) = generic_share(k) - 0.5;
  }

  Advice bound(Visit& visit) override {
    if (!write_in_signs(visit.node)) return {};
    const auto n = static_cast<int>(signs_.size());
    Vectors v(kRank, n);
    for (int k = 0; k < n; ++k) v.col(k) = vectors_.col(signs_[k]).normalized();
    Advice advice;
    for (int sweeps = 0; sweeps < kMostSweeps && !visit.closed(); sweeps += kSweepsBetweenBounds) {
      limits_.check();
      const Eigen::VectorXd y = mix(v);
      advice.bound = std::min(advice.bound, bound_from(y));
      advice.work += 2.0 * n * n;
      visit.lower_bound_to(advice.bound);
      if (constant_.value() + y.sum() > visit.incumbent.cutoff()) break;  // the relaxation is at least this
    }
    for (int k = 0; k < n; ++k) vectors_.col(signs_[k]) = v.col(k);
    advise(visit.node.box, v, advice);
    return advice;
  }

 private:
  // False unless every variable of the quadratic has just two values left.
  bool write_in_signs(const Node& node) {
    const Box& box = node.box;
    signs_ = {model_.size()};
    std::vector<int> place(model_.size());
    for (int i = 0; i < model_.size(); ++i) {
      if (box.fixed(i)) continue;
      const bool two_valued = model_.integer[i] ? box.width(i) == 1 : !node.at_ends.empty() && node.at_ends[i];
      if (!two_valued) return false;
      place[i] = static_cast<int>(signs_.size());
      signs_.push_back(i);
    }
    if (signs_.size() <= kFewestVariables || signs_.size() > kMostVariables) return false;
    c_.setZero(std::ssize(signs_), std::ssize(signs_));
    constant_ = Sum(model_.parts.constant);
    const auto add = [&](int a, int b, double value) {
      constant_.involve(value);
      if (a == b) constant_ += value;
      if (a != b) c_(b, a) = c_(a, b) += value / 2;
    };
    for (int i = 0; i < model_.size(); ++i) {
      add(0, 0, model_.parts.linear[i] * box.middle(i));
      add(0, place[i], model_.parts.linear[i] * box.width(i) / 2);
    }
    const Term& term = model_.parts.terms.front();
    for (const auto& [first, second, value] : std::get<QuadraticForm>(term.form).monomials) {
      const int i = term.support[first];
      const int j = term.support[second];
      add(0, 0, value * box.middle(i) * box.middle(j));
      add(0, place[i], value * box.width(i) / 2 * box.middle(j));
      add(0, place[j], value * box.middle(i) * box.width(j) / 2);
      add(place[i], place[j], value * box.width(i) * box.width(j) / 4);
    }
    return true;
  }

  Eigen::VectorXd mix(Vectors& v) const {
    Eigen::VectorXd y(v.cols());
    for (int sweep = 0; sweep < kSweepsBetweenBounds; ++sweep) {
      for (int k = 0; k < v.cols(); ++k) {
        Eigen::Matrix<double, kRank, 1> pull = Eigen::Matrix<double, kRank, 1>::Zero();
        for (int j = 0; j < v.cols(); ++j) pull += c_(j, k) * v.col(j);
        y[k] = pull.norm();
        if (y[k] > 0) v.col(k) = (1.5 / y[k] * pull - 0.5 * v.col(k)).normalized();  // going too far converges faster
      }
    }
    return y;
  }

  [[nodiscard]] double bound_from(const Eigen::VectorXd& y) const {
    Matrix slack = c_;
    slack.diagonal() -= y;
    const Eigen::SelfAdjointEigenSolver<Matrix> spectrum(slack, Eigen::EigenvaluesOnly);
    if (spectrum.info() != Eigen::Success) return kInfinity;
    const auto n = static_cast<double>(y.size());
    Sum bound = constant_;
    bound += y.sum();
    bound += n * spectrum.eigenvalues().maxCoeff();
    bound.involve(n * n *
                  slack.norm());  // a computed eigenvalue is off by a modest multiple of rounding times the norm
    return bound.above();
  }

  // Each sign is rounded by its vector's angle with the first. The split is at the variable that pulls hardest.
  void advise(const Box& box, const Vectors& v, Advice& advice) const {
    advice.promising = box.lower;
    double strongest = -1;
    for (int k = 1; k < signs_.size(); ++k) {
      const int i = signs_[k];
      const double cosine = v.col(k).dot(v.col(0));
      if (cosine > 0) advice.promising[i] = box.upper[i];
      const double strength = c_.col(k).cwiseAbs().sum() * (2 - std::abs(cosine));
      if (strength > strongest) std::tie(strongest, advice.split) = std::pair(strength, Split{i, box.middle(i)});
    }
  }

  const Model& model_;
  const Limits& limits_;
  Vectors vectors_;         // the latest of each variable, and last that of the linear part
  std::vector<int> signs_;  // the variable of each sign
  Matrix c_;
  Sum constant_;
};

}  // namespace

std::unique_ptr<Bounder> semidefinite_bounder(const Setting& setting) {
  return std::make_unique<SemidefiniteBounder>(setting);
}

}  // namespace drmax
