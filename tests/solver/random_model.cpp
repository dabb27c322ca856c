#include "tests/solver/random_model.h"

#include "solver/model/rows.h"

namespace drmax::test {
namespace {

class Callable final : public Function {
 public:
  explicit Callable(Objective objective) : objective_(std::move(objective)) {}
  double evaluate(Point x, std::span<double> gradient) const override { return objective_(x, gradient); }

 private:
  Objective objective_;
};

// Each summand adds its gradient, and returns its value.
using Summand = std::function<double(Point, std::span<double>)>;

Vector sparse_weights(int size, Random& random) {
  Vector weights(size);
  for (double& weight : weights) weight = random.chance(0.6) ? 1 + random.below(2) : 0;
  weights[random.below(size)] = 1;
  return weights;
}

Summand curve_of_sum(int size, bool rough, Random& random) {
  const int shape = rough ? random.below(4) : random.below(2);
  return [shape, weights = sparse_weights(size, random), scale = random.between(0.5, 2)](Point x,
                                                                                         std::span<double> gradient) {
    const double s = dot(weights, x);
    const std::array values{std::log(1 + s), s / (1 + s), std::sqrt(s), std::min(s, 2.0)};
    const std::array slopes{1 / (1 + s), 1 / ((1 + s) * (1 + s)), 0.5 / std::sqrt(s), s < 2 ? 1.0 : 0.0};
    for (int i = 0; i < x.size(); ++i) gradient[i] += scale * weights[i] * slopes[shape];
    return scale * values[shape];
  };
}

Summand coverage(int size, Random& random) {
  return [weights = sparse_weights(size, random), scale = random.between(0.5, 4)](Point x, std::span<double> gradient) {
    const auto missed = [&](int without) {
      double product = 1;
      for (int i = 0; i < x.size(); ++i) product *= i == without || weights[i] == 0 ? 1 : 1 - x[i] / kSide;
      return product;
    };
    for (int i = 0; i < x.size(); ++i) gradient[i] += weights[i] == 0 ? 0 : scale * missed(i) / kSide;
    return scale * (1 - missed(-1));
  };
}

Summand product(int i, int j, double weight) {
  return [=](Point x, std::span<double> gradient) {
    gradient[i] += weight * x[j];
    gradient[j] += weight * x[i];
    return weight * x[i] * x[j];
  };
}

Summand linear(int i, double slope) {
  return [=](Point x, std::span<double> gradient) {
    gradient[i] += slope;
    return slope * x[i];
  };
}

Objective sum_of(std::vector<Summand> summands) {
  return [summands = std::move(summands)](Point x, std::span<double> gradient) {
    std::fill(gradient.begin(), gradient.end(), 0);
    double value = 0;
    for (const Summand& summand : summands) value += summand(x, gradient);
    return value;
  };
}

}  // namespace

Vector Random::point(const Box& box, const std::vector<bool>& integer) {
  Vector x(box.size());
  for (int i = 0; i < box.size(); ++i) {
    x[i] = std::array{box.lower[i], box.upper[i], between(box.lower[i], box.upper[i])}[std::min(2, below(5))];
    if (!integer.empty() && integer[i]) x[i] = std::round(x[i]);
  }
  return x;
}

Box Random::box(const Box& outer, const std::vector<bool>& integer) {
  Box box{point(outer, integer), point(outer, integer)};
  for (int i = 0; i < box.size(); ++i) {
    if (box.lower[i] > box.upper[i]) std::swap(box.lower[i], box.upper[i]);
  }
  return box;
}

std::shared_ptr<const Function> function_of(Objective objective) {
  return std::make_shared<Callable>(std::move(objective));
}

Box cube(int size, double side) { return {Vector(size, 0), Vector(size, side)}; }

Objective random_objective(int size, Traits traits, Random& random) {
  std::vector<Summand> summands;
  for (int k = 0; k < size; ++k) {
    summands.push_back(curve_of_sum(size, traits.rough, random));
    if (!traits.concave) summands.push_back(coverage(size, random));
    if (traits.monotone) continue;
    summands.push_back(linear(k, random.between(-1.5, 1)));
    summands.push_back(product(k, traits.concave ? k : random.below(size), -random.between(0, 0.6)));
  }
  return sum_of(std::move(summands));
}

Row random_row(Point inside, Random& random) {
  Row row;
  for (int i = 0; i < inside.size(); ++i) row.entries.push_back({i, random.between(-0.5, 2)});
  const double value = activity(row, inside).value();
  const int kind = random.below(4);
  if (kind != 0) row.upper = value + random.between(0, 1);
  if (kind <= 1) row.lower = value - random.between(0, 1);
  return row;
}

Model model_of(Term term, int size) {
  Model model;
  model.frame = {1, Vector(size, 1), std::vector<std::string>(size, "x")};
  model.declared = model.box = cube(size, kSide);
  model.start = model.box.lower;
  model.integer = model.linear = model.multilinear = std::vector<bool>(size);
  model.function = model.original = term.function;
  model.submodular = term.submodular;
  model.concave = term.concave;
  term.support.resize(size);
  std::iota(term.support.begin(), term.support.end(), 0);
  model.parts = {0, Vector(size), {std::move(term)}};
  return model;
}

Problem problem_of(Objective objective, const Box& box, std::vector<Row> rows) {
  Problem problem{.rows = std::move(rows), .objective = std::move(objective)};
  for (int i = 0; i < box.size(); ++i) problem.variables.push_back({box.lower[i], box.upper[i]});
  return problem;
}

double best_on_grid(const Problem& problem, int steps) {
  Vector x(problem.variables.size());
  Vector gradient(x.size());
  double best = -kInfinity;
  const std::function<void(int)> visit = [&](int i) {
    if (i == x.size()) {
      const auto holds = [&](const Row& row) { return violation(row, x) == 0; };
      if (std::all_of(problem.rows.begin(), problem.rows.end(), holds))
        best = std::max(best, problem.objective(x, gradient));
      return;
    }
    const Variable& variable = problem.variables[i];
    const int count = variable.integer ? static_cast<int>(variable.upper - variable.lower) : steps;
    for (int k = 0; k <= count; ++k) {
      x[i] = variable.lower + (variable.upper - variable.lower) * k / std::max(1, count);
      visit(i + 1);
    }
  };
  visit(0);
  return best;
}

Problem hard_problem(int size, int seed) {
  Random random(seed);
  std::vector<Summand> summands;
  std::vector<Row> rows(2, Row{.upper = size / 4.0});
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) {
      const double weight = random.between(0, 1);
      summands.insert(summands.end(), {product(i, j, -2 * weight), linear(i, weight), linear(j, weight)});
    }
    for (Row& row : rows) row.entries.push_back({i, random.between(0.1, 1)});
  }
  return problem_of(sum_of(std::move(summands)), cube(size, 1), std::move(rows));
}

}  // namespace drmax::test
