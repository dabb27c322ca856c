#pragma once

#include "solver/lifting/restating.h"
#include "solver/prepare/input.h"

namespace drmax {

// Is there a formula to bound it by?
[[nodiscard]] bool is_plain(const CurvedRow& row, const Plan& options);

// The objective, as a formula with no opaque part plus the terms of black boxes. Either may be missing.
struct SplitObjective {
  std::shared_ptr<const Formula> plain;  // its graph begins with the problem's
  Decomposition opaque = {};
  double error = 0;  // of those terms
};

// All formulas of a model in one normal form, for its box as it is now. Its black boxes must have their terms.
class Lift {
 public:
  Lift(Model& model, const SplitObjective& objective, const Input& input);
  Lift(const Lift&) = delete;

  // Gives the model its function, if that has a formula.
  void describe_function();
  [[nodiscard]] bool is_lone_product() const;

  // It keeps each feasible point that is better than `known`, the value of one. Call it once.
  [[nodiscard]] Lifting lifting(double known);

  // Is it a quadratic under linear rows, in a finite box?
  [[nodiscard]] bool needs_no_lifting() const;

  // For the log: what has no class.
  [[nodiscard]] std::string summary();

 private:
  // lower <= a node <= upper
  struct Demand {
    NodeId node;
    double lower;
    double upper;
    double tolerance;
    const CurvedRow* row = nullptr;  // null for the domain of an operation
  };

  void add_black_boxes();
  void add_domains(const Graph& graph);
  [[nodiscard]] Draft simplified(NodeId root);
  [[nodiscard]] Form wanted_large(Builder& builder, Draft& draft, double floor);
  [[nodiscard]] Row row_of(Builder& builder, const Demand& demand);
  [[nodiscard]] bool has_class(NodeId root, double sign, std::vector<std::vector<int>>* supports = nullptr);

  Model& model_;
  const SplitObjective& split_;
  const Input& input_;
  Box box_;
  std::vector<bool> two_valued_;
  std::shared_ptr<Dag> dag_;
  Shapes shapes_;
  double basis_work_ = Draft::kBasisWork;
  std::optional<NodeId> objective_;
  std::vector<Demand> demands_;
  bool may_lack_value_ = false;
};

}  // namespace drmax
