// Maximises 1 - (1 - x/2)(1 - 3y/4), the chance that one of two guards succeeds, subject to x + y <= 1.5.
#include <drmax.h>

#include <iostream>

int main() {
  drmax::Problem problem;
  problem.variables = {{.lower = 0, .upper = 1}, {.lower = 0, .upper = 1}};
  problem.rows = {{.entries = {{0, 1}, {1, 1}}, .upper = 1.5}};
  problem.objective = [](std::span<const double> x, std::span<double> gradient) {
    gradient[0] = 0.5 * (1 - 0.75 * x[1]);
    gradient[1] = 0.75 * (1 - 0.5 * x[0]);
    return 1 - (1 - 0.5 * x[0]) * (1 - 0.75 * x[1]);
  };
  const drmax::Result result = drmax::solve(problem, {.mipgap = 1e-6});
  if (result.status != drmax::Status::kOptimal) return 1;
  std::cout << *result.objective << " at (" << result.x[0] << ", " << result.x[1] << ")\n";
}
