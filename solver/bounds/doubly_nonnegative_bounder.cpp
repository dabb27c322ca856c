// Bounds a quadratic by its doubly non-negative relaxation, which joins what the semidefinite bound and the products
// of the linear program see apart.
#include "solver/bounds/bounder.h"
#include "solver/quadratics/doubly_nonnegative.h"

namespace drmax {
namespace {

constexpr int kFewestCoordinates = 12;  // below it, branching costs less
constexpr int kMostCoordinates = 250;
constexpr int kMostFactors = 600;
constexpr int kMostIterations = 1000;
constexpr int kIterationsBetweenBounds = 20;
constexpr double kMostOdds = 30;

using Affine = Eigen::VectorXd;  // its coefficients of z

Matrix as_rows(const std::vector<Affine>& functions, int size) {
  Matrix matrix(functions.size(), size);
  for (int r = 0; r < functions.size(); ++r) matrix.row(r) = functions[r];
  return matrix;
}

// The node's box, as x = lower + step * z with 0 <= z <= reach <= 1. The steps keep the proportions of the root's
// box, because stretching a few narrow variables would slow the convergence.
struct Chart {
  Chart(const Model& model, const Node& node)
      : box(node.box),
        coordinates(model, node, std::vector<bool>(model.size())),
        steps(model.size()),
        reach(Affine::Ones(coordinates.size())) {
    double scale = 0;
    for (const int i : free()) scale = std::max(scale, box.width(i) / model.box.width(i));
    for (const int i : free()) {
      steps[i] = std::max(box.width(i), scale * model.box.width(i));
      reach[coordinates.place[i]] = box.width(i) / steps[i];
    }
  }

  [[nodiscard]] std::span<const int> free() const { return std::span(coordinates.variables).subspan(1); }

  // The point of the box that is nearest to x.
  [[nodiscard]] Affine z_of(Point x) const {
    Affine z = reach;
    for (const int i : free()) z[coordinates.place[i]] = (box.clamp(i, x[i]) - box.lower[i]) / steps[i];
    return z;
  }

  const Box& box;
  Coordinates coordinates;
  Vector steps;
  Affine reach;
};

// The node's rows and bounds, in terms of z.
class Polytope {
 public:
  Polytope(const std::vector<Row>& rows, const Chart& chart)
      : chart_(chart), size_(chart.coordinates.size()), most_(Affine::Constant(size_, kInfinity)) {
    for (const Row& row : rows) {
      add_side(row, 1, row.upper);
      add_side(row, -1, -row.lower);
    }
  }

  // Neither the weights of the factors nor leaving some out can falsify the bound. Convergence is best without those
  // that a row implies, and when the lower bounds, the upper bounds and the constant weigh the same at the optimum.
  void write(QuadraticProgram& program, const Affine& guess) const {
    const Affine& reach = chart_.reach;
    const double odds = std::clamp(guess.tail(size_ - 1).norm() / (reach - guess).norm(), 1 / kMostOdds, kMostOdds);
    std::vector<Affine> factors{Affine::Zero(size_)};
    for (int k = 1; k < size_; ++k) factors.emplace_back(Affine::Unit(size_, k) / std::max(1.0, odds));
    for (int k = 1; k < size_; ++k) {
      if (chart_.coordinates.two_valued[k]) {
        program.zero_products.emplace_back(k, factors.size());
      } else if (most_[k] < 1.000001 * reach[k]) {
        continue;
      }
      factors.emplace_back((reach[k] * Affine::Unit(size_, 0) - Affine::Unit(size_, k)) * std::min(1.0, odds));
    }
    for (int r = 0; r < slacks_.size() && factors.size() < kMostFactors; ++r) factors.push_back(slacks_[r]);
    program.factors = as_rows(factors, size_);
    program.factors(0, 0) = std::max(0.1, program.factors.lazyProduct(guess).norm());
    program.equalities = as_rows(equalities_, size_);
    program.equality_magnitudes = Affine::Map(magnitudes_.data(), std::ssize(magnitudes_));
    program.most_square = std::min(reach.squaredNorm(), 1 + most_sum_);
  }

 private:
  // The slack of sign * row <= side.
  void add_side(const Row& row, double sign, double side) {
    if (side == kInfinity) return;
    Affine slack = Affine::Zero(size_);
    Sum constant(side);
    for (const auto& [i, value] : row.entries) {
      constant -= sign * value * chart_.box.lower[i];
      slack[chart_.coordinates.place[i]] -= sign * value * chart_.steps[i];
    }
    constant.involve(slack.lpNorm<1>());
    const double length = slack.norm();
    const double least = constant.above() + slack.cwiseMin(0).dot(chart_.reach);
    const double most = constant.above() + slack.cwiseMax(0).dot(chart_.reach);
    if (length == 0 || (least >= 0 && row.lower != row.upper)) return;
    for (int k = 1; k < size_; ++k) {
      if (slack[k] < 0) most_[k] = std::min(most_[k], most / -slack[k]);
    }
    const double weakest = -slack.tail(size_ - 1).maxCoeff();
    if (weakest > 0) most_sum_ = std::min(most_sum_, std::max(0.0, most) / weakest);
    if (row.lower != row.upper) {
      slack[0] = constant.above();
      slacks_.emplace_back(slack / length);
    } else if (sign > 0) {
      slack[0] = constant.value();
      equalities_.emplace_back(slack / length);
      magnitudes_.push_back(constant.magnitude() / length);
    }
  }

  const Chart& chart_;
  int size_;
  std::vector<Affine> slacks_;
  std::vector<Affine> equalities_;
  Vector magnitudes_;
  Affine most_;                  // that a row allows each z_k
  double most_sum_ = kInfinity;  // that a row allows their sum, and so the sum of their squares
};

class DoublyNonnegativeBounder final : public Bounder {
 public:
  explicit DoublyNonnegativeBounder(const Setting& setting) : model_(setting.model), limits_(setting.limits) {}

  BoundResult bound(Visit& visit) override {
    const Chart chart(model_, visit.node);
    const int size = chart.coordinates.size();
    const Vector& best = visit.incumbent.best().x;
    if (size < kFewestCoordinates || size > kMostCoordinates || !chart.reach.allFinite() || !all_finite(chart.steps) ||
        best.empty())
      return {};

    QuadraticProgram program{Sum(model_.parts.constant)};
    const Matrix c = program.c = quadratic_matrix(model_, chart.coordinates, chart.box.lower, chart.steps,
                                                  model_.parts.linear, program.constant);
    const Affine guess = chart.z_of(best);
    Polytope(model_.rows, chart).write(program, guess);

    DoublyNonnegative relaxation(std::move(program), guess);
    BoundResult result = descend(relaxation, visit);
    if (result.bound < kInfinity && !visit.closed()) suggest(chart, c, relaxation.moments(), result);
    return result;
  }

 private:
  // Iterates while the relaxation may close the node.
  BoundResult descend(DoublyNonnegative& relaxation, Visit& visit) const {
    BoundResult result;
    double estimate = kInfinity;
    for (int done = 0; done < kMostIterations && !visit.closed(); done += kIterationsBetweenBounds) {
      for (int k = 0; k < kIterationsBetweenBounds; ++k) {
        limits_.check();
        relaxation.iterate();
      }
      result.work += kIterationsBetweenBounds * relaxation.work_of_an_iteration();
      result.bound = std::min(result.bound, relaxation.bound());
      if (result.bound == kInfinity) break;
      visit.lower_bound_to(result.bound);
      const double before = std::exchange(estimate, relaxation.estimate());
      const double doubt = std::abs(result.bound - estimate) + std::abs(estimate - before);
      if (2 * doubt < result.bound - visit.incumbent.cutoff()) break;
      relaxation.balance();
    }
    return result;
  }

  // The split is at the variable whose products gain most from being relaxed.
  static void suggest(const Chart& chart, const Matrix& c, const Matrix& moments, BoundResult& result) {
    if (!moments.allFinite()) return;
    const Box& box = chart.box;
    result.promising = box.lower;
    double best_score = 0;
    for (const int i : chart.free()) {
      const int k = chart.coordinates.place[i];
      const double x = result.promising[i] = box.clamp(i, box.lower[i] + moments(0, k) * chart.steps[i]);
      const double score = c.col(k).cwiseProduct(moments.col(k) - moments(0, k) * moments.col(0)).cwiseAbs().sum();
      if (score > best_score) std::tie(best_score, result.split) = std::pair(score, Split{i, (x + box.middle(i)) / 2});
    }
  }

  const Model& model_;
  const Limits& limits_;
};

}  // namespace

std::unique_ptr<Bounder> doubly_nonnegative_bounder(const Setting& setting) {
  return std::make_unique<DoublyNonnegativeBounder>(setting);
}

}  // namespace drmax
