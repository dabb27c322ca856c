// Usage: local_solve MODEL.nl
// Prints the seconds of one Ipopt solve of the model, with which the benchmark compares a certified solve.
// Exits with 1 if Ipopt gives no point, and with 2 if the model cannot be read.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <numeric>
#include <optional>

#include "nlreader/solve_file.h"
#include "solver/local/ipopt.h"

namespace drmax {
namespace {

constexpr std::size_t kRepeats = 5;
constexpr double kEnoughSeconds = 0.3;

// The problem's own objective, turned so that it is maximised.
class Gain final : public Function {
 public:
  explicit Gain(const Problem& problem) : problem_(problem) {}

  double evaluate(Point x, std::span<double> gradient) const override {
    const double sign = problem_.sense == Sense::kMaximize ? 1 : -1;
    const double value = problem_.objective(x, gradient);
    for (double& slope : gradient) slope *= sign;
    return sign * value;
  }

 private:
  const Problem& problem_;
};

std::optional<double> median_seconds(const Problem& problem) {
  Box box;
  for (const Variable& variable : problem.variables) {
    box.lower.push_back(variable.lower);
    box.upper.push_back(variable.upper);
  }
  Vector start(box.size());
  for (int i = 0; i < box.size(); ++i) start[i] = box.bounded(i) ? box.middle(i) : box.clamp(i, 0);

  Vector times;
  while (times.size() < kRepeats && std::reduce(times.begin(), times.end()) < kEnoughSeconds) {
    const auto before = std::chrono::steady_clock::now();
    if (ipopt_ascent(Gain(problem), box, problem.rows, start, Limits()).x.empty()) return std::nullopt;
    times.push_back(std::chrono::duration<double>(std::chrono::steady_clock::now() - before).count());
  }
  std::ranges::sort(times);
  return times[(times.size() - 1) / 2];
}

int print_seconds(const std::string& path) {
  std::optional<Problem> problem;
  const auto keep = [&](const Problem& read, const Options& /*options*/, const Hooks& /*hooks*/) {
    problem = read;
    return Result{};
  };
  const nl::Answer answer = nl::solve_file(path, {}, {}, keep);
  if (!problem) {
    fmt::print(stderr, "{}\n", answer.result.reason);
    return 2;
  }
  const std::optional<double> seconds = median_seconds(*problem);
  if (seconds) fmt::print("{}\n", *seconds);
  return seconds ? 0 : 1;
}

}  // namespace
}  // namespace drmax

int main(int argc, char** argv) {
  if (argc == 2) return drmax::print_seconds(argv[1]);
  fmt::print(stderr, "Usage: local_solve MODEL.nl\n");
  return 2;
}
