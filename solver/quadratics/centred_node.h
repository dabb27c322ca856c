#pragma once

#include "solver/quadratics/low_rank.h"
#include "solver/quadratics/node_quadratic.h"

namespace drmax {

// Where a node's relaxation ended, for its children to start from.
struct LowRankStart {
  std::vector<int> sources;  // of each s and w: a variable, the model's size for s_0, or beyond that a side of a row
  Vector middles;            // of the s
  Vector radii;
  Eigen::MatrixXf vectors;
  std::vector<Inequality> inequalities;
};

// A node of a model whose objective is one quadratic. Each variable of that is its middle plus s_k times half its
// width. The rows that hold a free linear variable, or are too many, are priced by the duals. The others give the
// slacks.
class CentredNode {
 public:
  CentredNode(const Model& model, const Node& node, Coordinates coordinates, Vector duals);

  [[nodiscard]] const BoxQuadratic& problem() const { return problem_; }
  [[nodiscard]] int variable(int k) const { return sources_[k]; }

  // `start` may be null.
  [[nodiscard]] LowRankRelaxation relaxation(const LowRankStart* start) const;
  [[nodiscard]] LowRankStart start_from(const LowRankRelaxation& relaxation) const;

 private:
  void add_slack(const Row& row, double sign, int source, std::vector<Column>& slacks);
  [[nodiscard]] std::vector<int> renaming(const LowRankStart& start) const;

  const Model& model_;
  const Box& box_;
  Coordinates s_;
  std::vector<int> sources_;
  Vector middles_;  // of each variable
  Vector radii_;
  BoxQuadratic problem_;
};

}  // namespace drmax
