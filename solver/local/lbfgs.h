#pragma once

#include <Eigen/Core>
#include <functional>

namespace drmax {

// Climbs by L-BFGS from gradients alone, since in single precision the values are too coarse to compare. It asks for so
// many gradients, the last of them at the point where it ends.
void lbfgs_ascent(const std::function<void(const Eigen::MatrixXf& point, Eigen::MatrixXf& gradient)>& evaluate,
                  Eigen::MatrixXf& point, int evaluations);

}  // namespace drmax
