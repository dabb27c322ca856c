// Prints, for each .nl file given, what the analysis found and how the compiled evaluator compares with ASL.
//
// The baseline is ASL reading the file for itself, as any other AMPL solver has it do. So give this only sound files.
#include <fmt/format.h>

#include <ctime>
#include <filesystem>
#include <random>

#include "nlreader/solve_file.h"
#include "solver/expression/structure.h"

// Last, because its macros take many common names.
#define NO_STDIO1
#include <asl.h>
#undef exit

namespace drmax {
namespace {

constexpr double kSecondsPerFigure = 0.1;
constexpr int kPoints = 16;

// Processor time, which other work on the machine disturbs less than the wall's.
double seconds_since(std::clock_t start) { return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC; }

// The seconds of one `call(k)`, in the fastest of three rounds.
template <class Call>
double seconds_of(Call call) {
  double best = kInfinity;
  int k = 0;
  for (int round = 0, batch = 1; round < 3;) {
    const auto start = std::clock();
    for (int done = 0; done < batch; ++done) call(k++);
    const double seconds = seconds_since(start);
    best = std::min(best, seconds / batch);
    seconds < kSecondsPerFigure / 3 ? batch *= 2 : ++round;
  }
  return best;
}

class PlainAsl {
 public:
  explicit PlainAsl(const std::string& path) : asl(ASL_alloc(ASL_read_fg)) {
    fg_read(jac0dim(path.c_str(), static_cast<fint>(path.size())), 0);
  }
  PlainAsl(const PlainAsl&) = delete;
  PlainAsl& operator=(const PlainAsl&) = delete;
  ~PlainAsl() { ASL_free(&asl); }

  double evaluate(Vector& x, Vector& gradient) {
    fint error = 0;
    const double value = objval(0, x.data(), &error);
    if (error == 0) objgrd(0, x.data(), gradient.data(), &error);
    return error == 0 ? value : kNaN;
  }

 private:
  ASL* asl;  // ASL's macros need this name
};

Question question_of(const Problem& problem) {
  Question question{problem.sense == Sense::kMaximize ? 1.0 : -1.0, Vector(problem.variables.size(), 1), {}, {}};
  for (const Variable& variable : problem.variables) {
    question.box.lower.push_back(variable.lower);
    question.box.upper.push_back(variable.upper);
    question.integer.push_back(false);
  }
  return question;
}

std::vector<Vector> points_in(const Box& box) {
  std::mt19937 random(1);
  std::vector<Vector> points(kPoints, Vector(box.size()));
  for (Vector& point : points) {
    for (int i = 0; i < box.size(); ++i) {
      const double lower = std::isfinite(box.lower[i]) ? box.lower[i] : std::min(box.upper[i], 1.0) - 1;
      point[i] = lower + std::uniform_real_distribution()(random) * (box.bounded(i) ? box.width(i) : 1);
    }
  }
  return points;
}

const char* class_of(const Structure& structure) {
  return structure.submodular ? (structure.concave ? "both" : "DR") : (structure.concave ? "concave" : "-");
}

void measure(const std::string& path, const Problem& problem, double reading) {
  const Question question = question_of(problem);
  Structure structure;
  const double analysis = seconds_of([&](int) { structure = analyse(*problem.formula, question, Limits()); });
  fmt::print("{:28}{:>8}{:7}{:9.0e}{:9.2f}{:9.2f}", std::filesystem::path(path).stem().string(), class_of(structure),
             structure.parts.terms.size(), structure.error, 1e3 * reading, 1e3 * analysis);
  if (!structure.function) return fmt::print("\n");

  const Function& compiled = *structure.function;
  PlainAsl plain(path);
  std::vector<Vector> points = points_in(question.box);
  Vector gradient(question.box.size());
  std::vector<Probe> probes;
  for (int i = 0; i < question.box.size(); ++i) probes.push_back({i, points[1][i]});
  const double theirs = seconds_of([&](int k) { plain.evaluate(points[k % kPoints], gradient); });
  const double ours = seconds_of([&](int k) { compiled.evaluate(points[k % kPoints], gradient); });
  const double probing = seconds_of([&](int) { compiled.probe(points[0], probes); });
  const double value = question.sign * plain.evaluate(points[0], gradient);
  fmt::print("{:11.3g}{:11.3g}{:8.1f}{:11.3g}{:10.0e}\n", 1 / theirs, 1 / ours, theirs / ours,
             static_cast<double>(probes.size()) / probing, std::abs(compiled.value(points[0]) / value - 1));
}

bool report(const std::string& path) {
  const auto start = std::clock();
  bool measured = false;
  const nl::Answer answer = nl::solve_file(path, {}, {}, [&](const Problem& problem, const Options&, const Hooks&) {
    measure(path, problem, seconds_since(start));
    measured = true;
    return Result{};
  });
  if (!measured) fmt::print(stderr, "{}: {}\n", path, answer.result.reason);
  return measured;
}

}  // namespace
}  // namespace drmax

int main(int argc, char** argv) {
  if (argc < 2) {
    fmt::print(stderr, "Usage: {} MODEL.nl...\n", argv[0]);
    return 2;
  }
  fmt::print("{:28}{:>8}{:>7}{:>9}{:>9}{:>9}{:>11}{:>11}{:>8}{:>11}{:>10}\n", "model", "class", "terms", "error",
             "read ms", "proof ms", "ASL grad/s", "our grad/s", "ratio", "probes/s", "mismatch");
  const auto reported = std::count_if(argv + 1, argv + argc, drmax::report);
  return reported == argc - 1 ? 0 : 1;
}
