// Which variables are integer, by each writer's way of counting.
#include "tests/nlreader/files.h"

namespace drmax::nl {
namespace {

using testing::HasSubstr;

// Nine free variables, a free row and an objective.
struct Written {
  std::string nonlinear;  // line 5 of the header
  std::string discrete;   // line 7
  std::string in_row;     // a digit for each variable of the expression
  std::string in_objective;
  std::string linear_in_objective;
  bool by_jump = true;
};

std::string squares(const std::string& variables) {
  std::string text = fmt::format("o54;{}", variables.size());
  for (const char digit : variables) text += fmt::format(";o77;v{}", digit);
  return text;
}

Reading read_written(const Written& file) {
  const std::size_t count = file.linear_in_objective.size();
  std::string gradient = fmt::format("G0 {}", count);
  for (const char digit : file.linear_in_objective) gradient += fmt::format(";{} 1", digit);
  return read(
      lines(fmt::format("g3 1 1 0; 9 1 1 0 0 {}; 1 1; 0 0; {}; 0 0 0 1; {}; 0 {}; 0 0; 0 0 0 0 0;C0;{};O0 "
                        "0;{};r;3;b;3;3;3;3;3;3;3;3;3;{}",
                        file.by_jump ? "0" : "# sizes", file.nonlinear, file.discrete, count, squares(file.in_row),
                        squares(file.in_objective), gradient)));
}

// A mark for each variable, and then any warning. Or else the reason for a refusal.
std::string marks(const Written& file) {
  const Reading reading = read_written(file);
  if (!reading.problem) return reading.reason();
  std::string text;
  for (const Variable& variable : reading.problem->variables) text += variable.integer ? 'i' : '.';
  return reading.notes.find("Warning") == std::string::npos ? text : text + reading.notes;
}

TEST(Integers, TheFormatGivesTheEndOfEachGroup) {
  for (const bool by_jump : {false, true}) {
    EXPECT_EQ(marks({"4 7 2", "1 0 1 1 1", "0123", "01456", "", by_jump}), ".i.i..i.i");
    EXPECT_EQ(marks({"2 3 1", "0 0 0 0 1", "01", "02", "", by_jump}), "..i......");
    EXPECT_EQ(marks({"5 3 1", "0 1 0 1 1", "034", "012", "", by_jump}), "..i.i...i");
    EXPECT_EQ(marks({"3 1 1", "0 0 1 1 0", "012", "0", "", by_jump}), "i.i......");
    EXPECT_EQ(marks({"3 3 1", "0 0 0 1 0", "012", "0", "", by_jump}), "..i......");
    EXPECT_EQ(marks({"9 9 9", "1 1 0 0 0", "01", "02", "", by_jump}), ".......ii");
    EXPECT_EQ(marks({"9 9 9", "0 0 0 0 1", "01", "02", "", by_jump}), "........i");
  }
}

TEST(Integers, TheExpressionsGiveAwayAHeaderOfSizes) {
  for (const bool by_jump : {false, true}) {
    EXPECT_EQ(marks({"4 5 2", "1 0 1 1 1", "0123", "01456", "", by_jump}), ".i.i..i.i");
    EXPECT_EQ(marks({"5 4 2", "0 0 0 2 1", "01456", "0123", "", by_jump}), "...i.ii..");
    EXPECT_EQ(marks({"5 4 2", "0 0 0 2 1", "01234", "0156", "", by_jump}), "...ii.i..");
    EXPECT_EQ(marks({"2 2 0", "0 0 0 1 0", "23", "01", "", by_jump}), "...i.....");
  }
}

TEST(Integers, CountsThatCannotBeEndsGiveItAwayToo) {
  // The objective's group would hold only the variable 2, and has two integers.
  EXPECT_EQ(marks({"2 3 1", "0 0 0 0 2", "01", "02", "3"}), "..ii.....");
}

TEST(Integers, OfTwoReadingsTheFormatsHolds) {
  // JuMP counts the variable 3 as nonlinear, and others do not.
  EXPECT_EQ(marks({"2 3 1", "0 0 0 0 1", "01", "02", "3", false}), "..i......");
  EXPECT_THAT(marks({"2 3 1", "0 0 0 0 1", "01", "02", "3", true}), testing::StartsWith("..i......Warning: if JuMP"));
}

TEST(Integers, AHeaderThatTellsNothingIsRefused) {
  for (const Written& file : std::vector<Written>{
           {"2 3 1", "0 0 0 0 1", "01", "027"},  // the variable 7 is in no group
           {"2 3 1", "0 0 0 2 0", "01", "02"},   // more integers than the group has variables
           {"2 1 1", "0 0 0 0 1", "01", "0"},
           {"2 3 1", "8 0 0 1 0", "01", "02"},
           {"2147483647 2147483647 1", "0 0 0 1 1", "01", "02"},
       }) {
    EXPECT_THAT(marks(file), HasSubstr("do not tell which variables are integer")) << file.discrete;
  }
}

}  // namespace
}  // namespace drmax::nl
