#include "functions/csv/sheet.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>

#include "functions/data_error.h"
#include "functions/data_function.h"

namespace drmax::functions {
namespace {

using namespace std::string_literals;
using testing::ElementsAre;
using testing::HasSubstr;

class SheetTest : public testing::Test {
 protected:
  ~SheetTest() override { std::filesystem::remove(path_); }

  Sheet read(const std::string& bytes, std::vector<int> columns = {}) {
    std::ofstream(path_, std::ios::binary) << bytes;
    return read_sheet(path_, {std::move(columns), "the call needs others"});
  }

  std::string fault(const std::string& bytes, std::vector<int> columns = {}) {
    try {
      return "read as " + testing::PrintToString(read(bytes, std::move(columns)).values);
    } catch (const DataError& error) {
      return error.what();
    }
  }

  const std::string path_ = testing::TempDir() + "drmax sheet é " + std::to_string(getpid()) + ".csv";
};

TEST_F(SheetTest, ReadsTheSameNumbersHoweverTheyWereSaved) {
  for (const std::string& bytes : {
           "1.5,-2\n0.25,1200\n"s,
           "1.5,-2\r\n0.25,1200"s,
           "\uFEFF1.5,-2\r0.25,1200\r\x1A"s,
           "1.5;-2\n0.25;1200\n"s,
           "1,5;-2\n0,25;1200\n"s,
           "1,5;\u22122\n25 %;1.200,00\n"s,
           "1,5\t-2\n0,25\t1\u202F200\n"s,
           "1.5|-2\n.25|+1.2E+03\n"s,
           "  1.5    -2\n  0.25   1200\n"s,
           "\"1,5\",\"-2\"\n\"0,25\",\"1200\"\n"s,
           "1.5 , -2\n0.25,\"1,200.0\"\n"s,
           "sep=;\n1,5;-2\n0,25;1200\n"s,
           "Benefits\n\na,b\n1.5,-2\n,\n\n0.25,1200\n,\n"s,
           "Survey of,2024,\nclient,\"north,\nupper\",south\nAl,1.5,-2\n\"Bo, Jr.\",0.25,1200\n"s,
           "Gr\xF6\xDF"
           "e;H\xF6he\n1,5;-2\n0,25;1200\n"s,
           "# from numpy\n1.5 -2\n0.25 1200\n"s,
           ",,,\n,a,b,\n,1.5,-2,\n,0.25,1200,\n"s,
           ",0,1\n0,1.5,-2\n1,0.25,1200\n"s,
           "\"\",\"V1\",\"V2\"\n\"1\",1.5,-2\n\"2\",0.25,1200\n"s,
       }) {
    SCOPED_TRACE(bytes);
    EXPECT_EQ(fault(bytes), "read as { 1.5, -2, 0.25, 1200 }");
    EXPECT_EQ(read(bytes, {2}).columns, 2);
  }
}

TEST_F(SheetTest, KeepsTheLineOfEachRow) { EXPECT_THAT(read("\"a\nb\",c\n\n5,6\n\n7,8\n").lines, ElementsAre(4, 6)); }

TEST_F(SheetTest, TellsRowNumbersByTheWidthThatIsNeeded) {
  EXPECT_THAT(read("1,5,6\n2,7,8\n3,9,4\n", {2}).values, ElementsAre(5, 6, 7, 8, 9, 4));
  EXPECT_EQ(read("1,5,6\n2,7,8\n3,9,4\n", {3}).columns, 3);
  EXPECT_THAT(fault("1,5,6\n2,7,8\n3,9,4\n"), HasSubstr("first column counts the rows"));
}

TEST_F(SheetTest, ReadsDecimalCommasInOneColumn) {
  EXPECT_THAT(read("value\n0\n1,5\n2,25\n3\n", {1, 3}).values, ElementsAre(0, 1.5, 2.25, 3));
  EXPECT_THAT(fault("0,5\n1,25\n", {1, 2}), HasSubstr("line 1 may hold one number or two"));
}

TEST_F(SheetTest, DoesNotGuessBetweenDecimalsAndThousands) {
  EXPECT_THAT(fault("7;1.234\n5;6\n"), HasSubstr("line 1, column 2 (\"1.234\") may have a decimal mark or"));
  EXPECT_THAT(fault("7,\"1,234\"\n5,6\n"), HasSubstr("may have a decimal mark or"));
  EXPECT_THAT(fault("7\t1,234\n5\t6\n"), HasSubstr("may have a decimal mark or"));
  EXPECT_THAT(read("7;1.234\n0.5;6\n").values, ElementsAre(7, 1.234, 0.5, 6));
  EXPECT_THAT(fault("7;1,5\n2.5;6\n"), HasSubstr("line 2, column 1 (\"2.5\") has another decimal mark"));
}

TEST_F(SheetTest, NamesTheRowAtFault) {
  EXPECT_THAT(fault("5,6\n7\n8,9\n"), HasSubstr("line 2 (\"7\") has 1 cells where other rows have 2"));
  EXPECT_THAT(fault("7\n5,6\n8,9\n"), HasSubstr("line 1 (\"7\") has 1 cells"));
  EXPECT_THAT(fault("5,6\n7,8\n8,9,4\n"), HasSubstr("line 3"));
  EXPECT_THAT(fault("5,6,7\n7,,8\n"), HasSubstr("line 2, column 2 (\"\") is not a finite number"));
  EXPECT_THAT(fault("5,six\n7,8\n"), HasSubstr("line 1, column 2 (\"six\")"));
  EXPECT_THAT(fault("NA,NA\n7,8\n"), HasSubstr("line 1, column 1 (\"NA\")"));
  EXPECT_THAT(fault("a,b\n#REF!,#REF!\n7,8\n"), HasSubstr("line 2, column 1"));
  EXPECT_THAT(fault("5,6\n7,1e999\n"), HasSubstr("line 2, column 2"));
  EXPECT_THAT(fault("5,6\nnan,8\n"), HasSubstr("line 2, column 1"));
  EXPECT_THAT(fault("a,5,6\nb,7,8\nTotal,12,14\n"), HasSubstr("line 3 (\"Total\") looks like a row of totals"));
  EXPECT_THAT(fault("1,2,3\n7,8,9\n"), HasSubstr("line 1 counts from 1 to 3"));
  EXPECT_THAT(fault("5,6\n7,\"8\n9,4\n"), HasSubstr("line 2 opens a quotation mark"));
}

TEST_F(SheetTest, RefusesOtherKindsOfFile) {
  EXPECT_THAT(fault(""), HasSubstr("no numbers"));
  EXPECT_THAT(fault("only,words\n"), HasSubstr("no numbers"));
  EXPECT_THAT(fault("PK\x03\x04 and so on"), HasSubstr("save it as CSV"));
  EXPECT_THAT(fault("5,6\n7,8\n", {3}), HasSubstr("it has 2 columns of numbers, but the call needs others"));
  EXPECT_THROW((void)read_sheet(testing::TempDir(), {}), DataError);
  EXPECT_THROW((void)read_sheet(path_ + ".missing", {}), DataError);
}

TEST_F(SheetTest, RefusesAFileOverTheLimitUnread) {
  read("5\n");
  std::filesystem::resize_file(path_, kLargestFile + 1);
  EXPECT_THAT([&] { (void)read_sheet(path_, {}); }, testing::ThrowsMessage<DataError>(HasSubstr("256 MiB")));
}

TEST_F(SheetTest, GivesAFullBlockOrAnErrorForAnyText) {
  const std::vector<std::string> pieces{"0",  "1",  "25", "300", ",",  ",", ";", ".",
                                        "\n", "\n", " ",  "\t",  "\"", "a", "-"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes;
    for (std::size_t k = random() % 16; k > 0; --k) bytes += pieces[random() % pieces.size()];
    try {
      const Sheet sheet = read(bytes, trial % 2 == 0 ? std::vector<int>{} : std::vector{1, 2});
      ASSERT_TRUE(sheet.rows() > 0 && sheet.columns > 0 && sheet.values.size() == sheet.rows() * sheet.columns)
          << bytes;
    } catch (const DataError& error) {
      ASSERT_STRNE(error.what(), "");
    }
  }
}

TEST_F(SheetTest, DataOutsideTheClassGetAWitness) {
  struct Case {
    decltype(read_softmax)* reader;
    std::string bytes;
    int arguments;
    std::string message;
  };
  for (const Case& c : std::vector<Case>{
           {read_multilinear, "0\n1\n1\n3", 2,
            "adding {1} to {} gains 1 (lines 1 and 2), but adding it to {2} gains 2"},
           {read_multilinear, "0\n1\n1\n2\n1\n2\n2\n3.000001", 3, "adding it to {2, 3} gains 1.000001"},
           {read_multilinear, "0\n1\n1", 2, "3 rows of numbers, but the 2 items of the call have 4 subsets"},
           {read_multilinear, "in,f\n0,5\n0,6", 1, "lines 2 and 3 both give the set {}"},
           {read_multilinear, "in,f\n0,5\n2,6", 1, "line 3 has 2 for item 1"},
           {read_multilinear, "all,5\nnone,0", 1, "its rows have names, which cannot tell the sets"},
           {read_multilinear, "0", 25, "the limit for a table is 24"},
           {read_facility_location, "5,6\n7,-1", 2, "line 2 has the negative benefit -1 for site 2"},
           {read_facility_location, "5,6\n7,8", 3, "2 columns of numbers, but the call has 3 sites"},
           {read_log_det, "5,6\n7,8", 2, "2 rows of numbers, but the call has 1 weights"},
           {read_softmax, "1,2\n2,1", 2, "not positive semidefinite: v'Lv = -1 for the unit vector with v"},
           {read_softmax, "5,1\n2,5", 2, "not symmetric: entry (2, 1) is 2 on line 2"},
           {read_softmax, "1", 2001, "the limit for a kernel is 2000"},
       }) {
    std::ofstream(path_) << c.bytes;
    EXPECT_THAT([&] { (void)c.reader(path_, c.arguments); }, testing::ThrowsMessage<DataError>(HasSubstr(c.message)));
  }
}

}  // namespace
}  // namespace drmax::functions
