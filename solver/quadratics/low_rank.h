// The semidefinite relaxation of a quadratic in a box, with inequalities, solved in the low-rank form of Burer and
// Monteiro.
#pragma once

#include "solver/base/matrix.h"
#include "solver/base/numbers.h"
#include "solver/quadratics/inequalities.h"

namespace drmax {

// Maximise constant + s'Cs over the s in [-1, 1]^n with s_0 = 1 and w = slacks' s >= 0.
struct BoxQuadratic {
  Sum constant;
  Matrix c;
  std::vector<bool> two_valued;  // at 1 or -1
  Matrix slacks;
};

// Add each inequality to the objective, with a multiplier of at least 0, to get constant' + s'Ss. For any y,
//     s'Ss = sum of y_k s_k^2 + s'(S - diag y)s <= sum of y + n * max(0, the largest eigenvalue of S - diag y),
// if y_k >= 0 wherever s_k is not two-valued. Good multipliers and y come from replacing each s_k by a short vector of
// length at most 1, and maximising an augmented Lagrangian by L-BFGS. Only the eigenvalue has to be accurate, so the
// rest is done in single precision.
class LowRankRelaxation {
 public:
  // `vectors` has a column for each s, and more rows than the solution has rank. The multipliers are in C's units.
  LowRankRelaxation(const BoxQuadratic& problem, const Eigen::MatrixXf& vectors, std::vector<Inequality> inequalities);

  // Takes so many steps, and then updates the multipliers.
  void climb(int steps);
  // Drops the inequalities that are slack, and adds violated ones.
  void separate(bool with_pentagons);

  // After a climb: a true bound, which is infinite after a numerical failure, and what it would be if the climb had
  // converged.
  [[nodiscard]] double bound();
  [[nodiscard]] double estimate() const { return estimate_; }

  [[nodiscard]] Eigen::MatrixXf vectors() const { return units_.topRows(units_.rows() - 1); }
  [[nodiscard]] const Eigen::MatrixXf& products() const { return products_; }
  [[nodiscard]] std::vector<Inequality> tight_inequalities() const;

  // So far, as BoundResult counts it.
  [[nodiscard]] double work() const { return work_; }

 private:
  struct Product {
    int place;  // in a matrix of products
    float sign;
  };

  void list_products();
  void evaluate(const Eigen::MatrixXf& point, Eigen::MatrixXf& gradient);

  const BoxQuadratic& problem_;
  int size_;
  double scale_;  // of C; all in single precision is divided by it
  Eigen::MatrixXf half_c_;
  Eigen::MatrixXf slacks_;
  std::vector<Inequality> inequalities_;
  std::vector<Product> listed_;  // of all inequalities, one after the other
  std::vector<int> ends_;
  std::vector<float> penalties_;
  std::minstd_rand random_;

  // At the latest point. The last row of a unit vector takes up the length that an s does not use.
  Eigen::MatrixXf units_;
  Eigen::MatrixXf extended_;  // the vectors of the s and the w
  Eigen::MatrixXf products_;
  Eigen::MatrixXf weights_;  // of the products in the Lagrangian
  Eigen::MatrixXf added_;    // to those by the inequalities, before it is made symmetric
  Eigen::VectorXf diagonal_;
  std::vector<float> next_multipliers_;
  double estimate_ = kInfinity;
  double work_ = 0;
};

}  // namespace drmax
