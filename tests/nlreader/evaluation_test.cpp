// The graph and the objective, against ASL's own reading of the same file.
#include <random>
#include <thread>

#include "nlreader/asl_objective.h"
#include "nlreader/sol_file.h"
#include "solver/expression/operations.h"
#include "tests/nlreader/files.h"

#define NO_STDIO1
#include <asl.h>

namespace drmax::nl {
namespace {

using testing::ElementsAre;
using testing::IsNan;

class RandomExpressions {
 public:
  explicit RandomExpressions(int seed) : random_(seed) {}

  std::string number(int depth, int variables) {
    if (depth == 0)
      return pick(4) == 0 ? fmt::format("n{};", (pick(40) - 10) / 8.0 + 0.01) : fmt::format("v{};", pick(variables));
    const auto operands = [&](int count) {
      std::string text;
      for (int k = 0; k < count; ++k) text += number(pick(depth), variables);
      return text;
    };
    switch (pick(8)) {
      case 0:
      case 1:
        return one_of({13, 14, 15, 16, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 49, 50, 51, 52, 53}) + operands(1);
      case 2:
        return one_of({11, 12, 54}) + "3;" + operands(3);
      case 3:
        return "o35;" + condition(depth - 1, variables) + operands(2);
      case 4: {
        const bool left = pick(2) == 0;
        return fmt::format("o64;3;n{};n{};n{};n{};n{};v{};", pick(5) - 2, left ? -0.6 : 0.4, pick(5) - 2,
                           left ? 0 : 0.73, pick(5) - 2, pick(variables));
      }
      default:
        return one_of({0, 1, 2, 2, 3, 5, 6, 48}) + operands(2);
    }
  }

  double uniform() { return std::uniform_real_distribution(-1.0, 2.0)(random_); }

 private:
  std::string condition(int depth, int variables) {
    const int kind = depth == 0 ? 0 : pick(6);
    std::string text = kind == 1 ? "o34;" : kind == 2 ? one_of({20, 21, 73}) : kind == 3 ? one_of({70, 71}) + "3;" : "";
    for (int k = 0; k < kind && kind <= 3; ++k) text += condition(depth - 1, variables);
    if (!text.empty()) return text;
    return one_of({22, 23, 24, 28, 29, 30}) + number(depth, variables) + fmt::format("n{};", uniform());
  }

  int pick(int count) { return static_cast<int>(random_() % count); }
  std::string one_of(const std::vector<int>& opcodes) { return fmt::format("o{};", opcodes[pick(opcodes.size())]); }

  std::mt19937 random_;
};

// The value and then the gradient; empty if ASL reports an error.
Vector by_bare_asl(const std::string& path, Vector x) {
  ASL* asl = ASL_alloc(ASL_read_fg);
  fg_read(jac0dim(path.c_str(), 0), 0);
  Vector answer(1 + x.size());
  fint error = 0;
  answer[0] = objval(0, x.data(), &error);
  if (error == 0) objgrd(0, x.data(), answer.data() + 1, &error);
  ASL_free(&asl);
  return error == 0 && all_finite(answer) ? answer : Vector();
}

double by_graph(const Formula& formula, const Vector& x) {
  const Graph& graph = formula.graph;
  Vector values;
  for (NodeId id = 0; id <= formula.root; ++id) {
    Vector operands;
    for (const NodeId operand : graph.operands(id)) operands.push_back(values[operand]);
    const Op op = graph.op(id);
    values.push_back(op == Op::kConstant   ? graph.value(id)
                     : op == Op::kVariable ? x[graph.index(id)]
                                           : compute(op, operands));
  }
  return values.back();
}

TEST(Evaluation, AslNumbersItsOperatorsAsItsHeadersSay) { EXPECT_TRUE(asl_fits_its_headers()) << asl_version(); }

TEST(Evaluation, AgreesWithBareAslOnRandomFiles) {
  const Folder folder;
  int compared = 0;
  for (int seed = 0; seed < 2000; ++seed) {
    RandomExpressions random(seed);
    std::string segments = "V3 1 1;0 0.5;o0;v1;" + random.number(2, 3);
    segments += "O0 1;o54;3;v0;" + random.number(4, 4);
    segments += random.number(3, 4) + "b;3;3;3;G0 3;0 1;1 0;2 -2";
    const std::string path =
        folder.write("model.nl", nl_text({.variables = 3, .objective_nonzeros = 3, .defined = 1}, segments));
    const Vector x{random.uniform(), random.uniform(), random.uniform()};
    const Vector expected = by_bare_asl(path, x);
    if (expected.empty()) continue;
    const Reading reading = read_path(path);
    ASSERT_TRUE(reading.problem) << segments << reading.reason();
    Vector found = reading.gradient(x);
    found.insert(found.begin(), reading.at(x));
    for (int k = 0; k < found.size(); ++k)
      ASSERT_NEAR(found[k], expected[k], 1e-9 * (1 + std::abs(expected[k]))) << k << segments;
    ASSERT_NEAR(by_graph(*reading.problem->formula, x), expected[0], 1e-9 * (1 + std::abs(expected[0]))) << segments;
    ++compared;
  }
  EXPECT_GT(compared, 800);
}

TEST(SolFile, BareAslReadsItEvenBesideABinaryModel) {
  const Folder folder;
  const std::string text = nl_text({.rows = 1}, "C0;n0;O0 1;v0;r;1 1;b;3;3");
  const Result result{
      .status = Status::kOptimal, .x = {0.1 + 0.2, -1e-300}, .duals = {0.5}, .objective = 1, .bound = 1};
  for (const char* first_line : {"g3 1 1 0", "g3 0 3 0 1e-7"}) {
    const std::string model = replaced(text, "g3 1 1 0", first_line);
    folder.write("model.sol", sol_text(read(model, {}, result).answer, {}, true));
    ASL* asl = ASL_alloc(ASL_read_f);
    std::fclose(jac0dim(folder.write("model.nl", replaced(model, "g", "b")).c_str(), 0));
    double* x = nullptr;
    double* duals = nullptr;
    char* message = read_soln(&x, &duals);
    ASSERT_THAT(message, testing::HasSubstr("optimal solution"));
    EXPECT_THAT((Vector{x[0], x[1], duals[0]}), ElementsAre(0.1 + 0.2, -1e-300, 0.5));
    for (void* memory : std::initializer_list<void*>{x, duals, message}) std::free(memory);
    ASL_free(&asl);
  }
}

// Bare ASL is wrong here between the negative breakpoint and 0.
TEST(Evaluation, APiecewiseLinearTermPassesThroughTheOrigin) {
  const Reading reading = read(maximising("o64;3;n3;n-1;n2;n1;n-1;v0"));
  for (const auto& [x, value] : {std::pair{-2.0, -5.0}, {-0.5, -1.0}, {0.0, 0.0}, {0.5, 1.0}, {3.0, 0.0}}) {
    EXPECT_EQ(reading.at({x, 0}), value);
  }
}

TEST(Evaluation, AMissingSlopeSpoilsOnlyItsOwnVariable) {
  for (const char* root : {"o39;v0", "o5;v0;n0.5", "o5;v0;o2;n0.125;v1"}) {
    const Reading reading = read(maximising(fmt::format("o0;{};o39;v1", root)));
    EXPECT_EQ(reading.at({0, 4}), 2);
    EXPECT_THAT(reading.gradient({0, 4})[0], IsNan());
  }
  EXPECT_THAT(read(maximising("o0;o5;v0;n0.5;o39;v1")).gradient({0, 4}), ElementsAre(IsNan(), 0.25));
}

TEST(Evaluation, AnUndefinedValueStaysUndefinedOnASecondCall) {
  const Reading reading = read(maximising("o2;o43;v0;o43;v0"));
  EXPECT_EQ(reading.at({1, 0}), 0);
  for (int call = 0; call < 2; ++call) EXPECT_THAT(reading.at({0, 0}), IsNan());
  EXPECT_THAT(reading.gradient({0, 0}), ElementsAre(IsNan(), IsNan()));
}

TEST(Evaluation, UnderflowIsNoError) {
  const Reading reading = read(maximising("o54;5;o5;n0.5;v0;o44;o16;v0;o5;v1;n400.5;o5;v1;v0;o46;n0"));
  EXPECT_EQ(reading.at({5000.5, 0.001}), 1);
  EXPECT_THAT(reading.gradient({5000.5, 0.001}), ElementsAre(0, 0));
}

TEST(Evaluation, TheLogisticCurveKeepsItsDigitsAndNeverOverflows) {
  const Reading reading = read(maximising("o79;o2;v0;v1"));
  for (const double x : {-1e6, -700.0, -351.0, -349.0, -40.0, 0.0, 2.0, 1e6}) {
    const double small = std::exp(-std::abs(x));
    const double value = (x < 0 ? small : 1) / (1 + small);
    EXPECT_DOUBLE_EQ(reading.at({x, 1}), value);
    EXPECT_DOUBLE_EQ(by_graph(*reading.problem.value().formula, {x, 1}), value);
    EXPECT_NEAR(reading.gradient({x, 1})[0], small / (1 + small) / (1 + small), 1e-14 * small);
  }
  EXPECT_EQ(read(maximising("o0;o79;n-1000;o79;n0")).at({0, 0}), 0.5);
  EXPECT_DOUBLE_EQ(read(maximising("o43;o79;v0")).at({-500, 0}), -500);
}

TEST(Evaluation, ASignedPowerIsOdd) {
  for (const double p : {-1.0, 0.0, 0.5, 1.0, 2.0}) {
    for (const std::string& exponent : {fmt::format("n{}", p), std::string("v1")}) {
      const Reading reading = read(maximising("o80;v0;" + exponent));
      for (const double sign : {-1.0, 1.0}) {
        EXPECT_DOUBLE_EQ(reading.at({4 * sign, p}), sign * std::pow(4, p));
        EXPECT_DOUBLE_EQ(reading.gradient({4 * sign, p})[0], p * std::pow(4, p - 1));
      }
      EXPECT_THAT(reading.at({0, p}), testing::NanSensitiveDoubleEq(p < 0 ? kNaN : std::pow(0, p)));
    }
  }
  EXPECT_EQ(read(maximising("o80;v0;n1")).gradient({0, 0})[0], 1);
  EXPECT_EQ(read(maximising("o80;n-2;v0")).at({3, 0}), -8);
}

TEST(Evaluation, AGuardProtectsWhatTwoBranchesShare) {
  const std::string guarded = "o35;o29;v0;n0;o43;v0;n0;";
  EXPECT_EQ(read(maximising("o0;" + guarded + "o2;v1;" + guarded + "#")).at({0, 1}), 0);
  EXPECT_EQ(read(nl_text({.defined = 1}, "V2 0 0;o43;v0;O0 1;o35;v0;o2;v2;v2;n7;b;3;3")).at({0, 1}), 7);
}

TEST(Evaluation, ThreadsMayEvaluateThroughErrorsAtOnce) {
  std::atomic<int> wrong = 0;
  const auto work = [&] {
    const Reading reading = read(maximising("o0;o43;v0;o39;v1"));
    for (int k = 0; k < 20'000; ++k) wrong += std::isnan(reading.gradient({k % 2 * 1.0, 0})[0]) == (k % 2 == 0) ? 0 : 1;
  };
  std::thread other(work);
  work();
  other.join();
  EXPECT_EQ(wrong, 0);
}

}  // namespace
}  // namespace drmax::nl
