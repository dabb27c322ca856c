// Codes, the message, the log and the report.
#include <gmock/gmock.h>

#include "solver/base/words.h"
#include "solver/output/log.h"
#include "solver/output/report.h"
#include "solver/output/status.h"

namespace drmax {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Codes, FollowAmplsRanges) {
  using enum Status;
  const std::vector<std::tuple<Status, int, int>> expected{
      {kOptimal, 0, 0},          {kInfeasible, 200, 200},      {kUnbounded, 300, 300}, {kInterrupted, 401, 471},
      {kTimeLimit, 402, 472},    {kEvaluationLimit, 403, 473}, {kNodeLimit, 404, 474}, {kStalled, 405, 475},
      {kMemoryLimit, 410, 480},  {kFailed, 500, 500},          {kBadInput, 510, 510},  {kUnsupported, 520, 520},
      {kOutsideClass, 530, 530}, {kObjectiveFailed, 540, 540}};
  for (const auto& [status, with_point, without_point] : expected) {
    EXPECT_EQ(result_code({.status = status, .x = {1}}), with_point);
    EXPECT_EQ(result_code({.status = status}), without_point);
  }
}

TEST(Message, GivesFullPrecisionAndTheWordsThatJumpLooksFor) {
  const Result result{
      .status = Status::kTimeLimit, .x = {1}, .objective = 0.1 + 0.2, .bound = 0.5, .assumption = Assumption::kSampled};
  EXPECT_THAT(result_message(result, {}),
              AllOf(HasSubstr("time limit, feasible solution; objective 0.30000000000000004"), HasSubstr("bound 0.5"),
                    HasSubstr("relative gap 0.666666666666666"), HasSubstr("sampled check")));
  EXPECT_THAT(result_message(result, {.return_mipgap = 4}), Not(HasSubstr("gap")));
  EXPECT_THAT(result_message({.status = Status::kTimeLimit}, {}), Not(HasSubstr("feasible solution")));
}

TEST(Message, KeepsAReasonOnOneLine) {
  const std::string message = result_message(empty_result(Status::kUnsupported, "x\n\nOptions\n\x1b[2J{}"), {});
  EXPECT_EQ(message.substr(message.find('\n')), "\nx Options \\x1b[2J{}");
}

TEST(Words, PrintableKeepsLettersAndSpellsOutTheRest) {
  EXPECT_EQ(printable("Zürich 東京 😀"), "Zürich 東京 😀");
  EXPECT_EQ(printable("a\tb\xff\xc2\x85\xe6"), "a\\x09b\\xff\\xc2\\x85\\xe6");
}

TEST(Report, HasNullForWhatIsUnknownOrInfinite) {
  const Result result{.status = Status::kOptimal, .x = {0, 2}, .objective = 0, .bound = 1e-7, .reflected = {1}};
  EXPECT_THAT(report_json(result, {Sense::kMinimize, {"a\"b", "\xff"}}, {}),
              AllOf(HasSubstr(R"("gap": null)"), HasSubstr(R"("sense": "minimize")"), HasSubstr(R"("a\"b": 0.0)"),
                    HasSubstr("\"reflected\": [\n    \"\ufffd\""), HasSubstr(R"("class": "dr-submodular")")));
  EXPECT_THAT(report_json({}, {}, {}), AllOf(HasSubstr(R"("solution": null)"), HasSubstr(R"("sense": null)"),
                                             HasSubstr(R"("bound": null)"), HasSubstr(R"("trace": [])")));
}

TEST(Log, AddsARowForABetterPointOrAfterAWhile) {
  std::string text;
  Log log([&](std::string_view lines) { text += lines; });
  log.progress({.seconds = 0.1, .nodes = 111, .objective = 1, .bound = 2});
  log.progress({.seconds = 0.2, .nodes = 222, .objective = 1, .bound = 2});
  log.progress({.seconds = 0.3, .nodes = 333, .objective = 1.6, .bound = 2});
  log.progress({.seconds = 1.4, .nodes = 444, .objective = 1.6, .bound = 2});
  EXPECT_THAT(text,
              AllOf(HasSubstr("111"), Not(HasSubstr("222")), HasSubstr("333"), HasSubstr("444"), HasSubstr("25.000%")));
}

TEST(Log, PassesOnTheCallersRequestToStop) {
  Log log([](std::string_view) {});
  EXPECT_TRUE(log.attach({}).progress({}));
  EXPECT_FALSE(log.attach({.progress = [](const Progress&) { return false; }}).progress({}));
}

TEST(Log, ALongTableLeavesOutZerosFirst) {
  const std::vector<std::string> names{"a", "b", "c", "d"};
  const std::vector<double> values{0, 1.5, 2, 3};
  EXPECT_EQ(value_table("v", "value", names, values, 2),
            "\nv  value\nb  1.5\nc  2\n(2 not shown, of which 1 are 0; outlev=2 shows all)\n");
}

}  // namespace
}  // namespace drmax
