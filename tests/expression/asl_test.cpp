// The compiled function against ASL, on random expressions that go through a real .nl file.
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iomanip>

#include "nlreader/solve_file.h"
#include "tests/expression/audit.h"
#include "tests/expression/random_expression.h"

namespace drmax::test {
namespace {

// The number in an .nl file of each Op, from kSum to kIf.
constexpr std::array kOpcodes{54, 11, 12, 1,  2,  3,  5,  48, 16, 15, 39, 44, 43, 42, 41, 46, 38, 51,
                              53, 49, 40, 45, 37, 50, 52, 47, 13, 14, 34, 22, 23, 24, 21, 20, 35};

void write_expression(std::ostream& out, const Graph& graph, NodeId id) {
  const Op op = graph.op(id);
  const auto operands = graph.operands(id);
  if (op == Op::kConstant) {
    out << 'n' << graph.value(id) << '\n';
  } else if (op == Op::kVariable) {
    out << 'v' << graph.index(id) << '\n';
  } else if (op == Op::kSum && operands.size() == 2) {
    out << "o0\n";
  } else {
    out << 'o' << kOpcodes.at(static_cast<int>(op) - static_cast<int>(Op::kSum)) << '\n';
    if (op <= Op::kMax) out << operands.size() << '\n';
  }
  for (const NodeId operand : operands) write_expression(out, graph, operand);
}

void write_model(const std::string& path, const Formula& formula, int n) {
  std::ofstream out(path);
  out << std::setprecision(17) << "g3 1 1 0\n " << n << " 0 1 0 0\n 0 1\n 0 0\n 0 " << n
      << " 0\n 0 0 0 1\n 0 0 0 0 0\n 0 " << n << "\n 0 0\n 0 0 0 0 0\nO0 1\n";
  write_expression(out, formula.graph, formula.root);
  out << "b\n";
  for (int i = 0; i < n; ++i) out << "3\n";
  out << 'k' << n - 1 << '\n';
  for (int i = 1; i < n; ++i) out << "0\n";
  out << "G0 " << n << '\n';
  for (int i = 0; i < n; ++i) out << i << " 0\n";
}

// The value, and then the gradient.
Vector jet(const Objective& f, const Vector& at) {
  Vector numbers(1 + at.size());
  numbers[0] = f(at, std::span(numbers).subspan(1));
  return numbers;
}

bool agree(const Vector& a, const Vector& b, double tolerance) {
  return std::ranges::equal(a, b, [&](double u, double v) { return std::abs(u - v) <= tolerance * (1 + std::abs(u)); });
}

// Returns the number of points compared: those where ASL's own numbers are finite and do not hang on rounding.
int compare(const Problem& problem, const Box& box, std::mt19937& random) {
  const Structure found = analyse(*problem.formula, question_on(box, 0), Limits());
  const Objective compiled = [&](Point at, std::span<double> gradient) {
    return found.function->evaluate(at, gradient);
  };
  int compared = 0;
  for (int k = 0; k < 5; ++k) {
    Vector at(box.size());
    for (int i = 0; i < box.size(); ++i)
      at[i] = box.lower[i] + std::uniform_real_distribution(0.0, std::min(box.width(i), 2.0))(random);
    Vector beside = at;
    for (double& entry : beside) entry += 1e-13;
    const Vector theirs = jet(problem.objective, at);
    if (!agree(theirs, jet(problem.objective, beside), 1e-10) || std::abs(theirs[0]) > 1e8) continue;
    const Vector ours = jet(compiled, at);
    EXPECT_TRUE(agree(theirs, ours, 1e-8)) << as_text(problem.formula->graph, problem.formula->root) << " at "
                                           << testing::PrintToString(std::vector{at, theirs, ours});
    ++compared;
  }
  return compared;
}

TEST(Evaluator, AgreesWithAslOnRandomExpressions) {
  const std::string path = testing::TempDir() + "drmax-random-" + std::to_string(getpid()) + ".nl";
  std::mt19937 points(1);
  int compared = 0;
  for (int seed = 0; seed < random_formulas() && failures() < 20; ++seed) {
    RandomExpressions random(seed, 1 + seed % 4);
    const Box box = random.box();
    write_model(path, take(random.expression(1 + random.below(4))), box.size());
    (void)nl::solve_file(path, {}, {}, [&](const Problem& problem, const Options&, const Hooks&) {
      compared += compare(problem, box, points);
      return Result{};
    });
  }
  std::filesystem::remove(path);
  EXPECT_GT(compared, 3 * random_formulas());
}

}  // namespace
}  // namespace drmax::test
