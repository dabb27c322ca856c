// A bound on a quadratic over a polytope, from the semidefinite relaxation with all products of its inequalities.
#pragma once

#include <utility>
#include <vector>

#include "solver/quadratics/node_quadratic.h"

namespace drmax {

// Maximise constant + z'Cz over those z in the unit cube with z_0 = 1, Gz >= 0 and Ez = 0.
struct QuadraticProgram {
  Sum constant;
  Matrix c;
  Matrix factors;                                  // G, of full column rank; its first row is a multiple of z_0
  std::vector<std::pair<int, int>> zero_products;  // of two factors
  Matrix equalities;                               // E
  Eigen::VectorXd equality_magnitudes;             // of the numbers that went into each row of E
  double most_square = 0;                          // of the length of z
};

// With w = Gz, take any symmetric N for which w'Nw >= N_00 w_0^2: one that is non-negative but at (0, 0) and at the
// zero products. Then for any W,
//     z'Cz <= -N_00 w_0^2 + |z|^2 max(0, the largest eigenvalue of C + G'NG - E'W - W'E).
// The best N is the dual of the relaxation in which ww' becomes a matrix that is both semidefinite and non-negative.
// The alternating direction method of multipliers finds a good one. Only the eigenvalue has to be accurate.
class DoublyNonnegative {
 public:
  // `guess` is a z near the optimum.
  DoublyNonnegative(QuadraticProgram program, const Eigen::VectorXd& guess);

  void iterate();
  // Sets the weight of the penalty by the sizes of the two matrices. It should be called now and then.
  void balance();

  // True after any number of iterations. Infinite after a numerical failure.
  [[nodiscard]] double bound() const;
  // What stands for zz' in the relaxation, and its objective. Neither is feasible before convergence.
  [[nodiscard]] Matrix moments() const;
  [[nodiscard]] double estimate() const;

  [[nodiscard]] double work_of_an_iteration() const;

 private:
  QuadraticProgram program_;
  Matrix inverse_;  // the pseudoinverse of E
  Matrix kernel_;   // z = kernel * y gives the solutions of Ez = 0
  Matrix basis_;    // G * kernel, which is orthonormal
  Matrix cost_;     // C in terms of y
  Matrix root_;     // root * root' stands for yy'
  Matrix products_;
  Matrix multipliers_;  // N over the penalty
  double penalty_ = 1;
};

}  // namespace drmax
