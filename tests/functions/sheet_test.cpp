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
    return read_sheet({path_, has_header_}, {std::move(columns), "the call needs others"});
  }

  std::string fault(const std::string& bytes, std::vector<int> columns = {}) {
    try {
      return "read as " + testing::PrintToString(read(bytes, std::move(columns)).values);
    } catch (const DataError& error) {
      return error.what();
    }
  }

  std::optional<bool> has_header_;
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
           "site,a,b\n\"Al \"\"A\"\", Sr.\",1.5,-2\n \"Bo\" Jr.,0.25,1200\n"s,
           "site,a,b\n5\" pipe,1.5,-2\n# a \"note\n7\" pipe,0.25,1200\n"s,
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
  EXPECT_THAT(fault("ID,x,y\n17,5,6\n23,7,8\n"), HasSubstr("says that it identifies the rows"));
  EXPECT_EQ(read("price index,x,y\n17,5,6\n23,7,8\n").columns, 3);
}

TEST_F(SheetTest, AnEmptyCornerMarksAHeaderOfNumbers) {
  for (const char* bytes : {",101,205\na,5,1\nb,4,2\n", ",0.5,1.5\n0,5,1\n1,4,2\n", "Title\n,,7,3\n,a,5,1\n,b,4,2\n"}) {
    EXPECT_EQ(fault(bytes, {2}), "read as { 5, 1, 4, 2 }") << bytes;
  }
  EXPECT_THAT(fault(",north,south\n,101,205\na,5,1\nb,4,2\n"), HasSubstr("line 2 has no name"));
}

TEST_F(SheetTest, AsksAboutAHeaderOfNumbersAndTakesTheAnswer) {
  for (const char* bytes : {
           "Scenario,101,205\na,5,1\nb,4,2\n",
           "customer_id;3;2\nAl;5;1\nBo;4;2\n",
           "Filiale,1.5,2.5\nK1,5,1\nK2,4,2\n",
           "Town,2019,2024\nAyr,5,1\nBath,4,2\n",
           "Benefits\nsite,1,2\na,5,1\nb,4,2\n",
           "0,1\n5,1\n4,2\n",
           "10,20\n5,1\n4,2\n",
           "3,2\n5.0,1.0\n4.0,2.0\n",
           "id,0,1\n0,5,1\n1,4,2\n",
           ",101,205\n17,5,1\n23,4,2\n",
           "client,north,205\na,5,1\nb,4,2\n",
           "101 205\na 5 1\nb 4 2\n",
       }) {
    SCOPED_TRACE(bytes);
    has_header_.reset();
    EXPECT_THAT(fault(bytes, {2}), HasSubstr("pass \"header=yes\""));
    has_header_ = true;
    EXPECT_EQ(fault(bytes, {2}), "read as { 5, 1, 4, 2 }");
  }
  has_header_ = false;
  EXPECT_THAT(read("Scenario,101,205\na,5,1\n").values, ElementsAre(101, 205, 5, 1));
  EXPECT_THAT(read("0,1,2\n7,8,9\n").values, ElementsAre(0, 1, 2, 7, 8, 9));
}

TEST_F(SheetTest, AHeaderOfWordsIsTheOneThatTheCallMeans) {
  has_header_ = true;
  EXPECT_THAT(read("Title\nx,y\n5,1\n4,2\n").values, ElementsAre(5, 1, 4, 2));
  EXPECT_THAT(read("0\n0\n1,5\n", {1, 3}).values, ElementsAre(0, 1.5));
  EXPECT_THAT(fault("x y\na 5 1\nb 4 2\n"), HasSubstr("line 1 has fewer cells than the rows"));
  EXPECT_THAT(fault("Survey,2024\nid,7,9\na,5,1\n"), HasSubstr("line 1 has fewer cells than the rows"));
  EXPECT_THAT(fault("5,1\n"), HasSubstr("no numbers below the header"));
}

TEST_F(SheetTest, AnOrdinaryFirstRowIsData) {
  for (const char* bytes :
       {"1,2\n3,4\n5,6\n", "8,9\n1,2\n3,5\n", "100,50\n1,2\n2,1\n", "1,0\n0.5,0.5\n0.2,0.9\n", "a,5,1\nb,4,2\nc,0,3\n",
        "Al,5,1\nBo,4,2\nCy,0,3\n", "Client A,5,1\nClient B,4,2\nClient C,0,3\n", "x,y\n0,1\n4,2\n0,3\n"}) {
    EXPECT_EQ(read(bytes, {2}).rows(), 3) << bytes;
  }
  std::ofstream(path_) << "0,1\n5,1\n";
  EXPECT_NO_THROW((void)read_log_det({path_}, 3));  // the call has a weight for that row
}

TEST_F(SheetTest, ReadsDecimalCommasInOneColumn) {
  EXPECT_THAT(read("value\n0\n1,5\n2,25\n3\n", {1, 3}).values, ElementsAre(0, 1.5, 2.25, 3));
  EXPECT_THAT(fault("0,5\n1,25\n", {1, 2}), HasSubstr("line 1 may hold one number or two"));
  EXPECT_THAT(fault("set,0\n0,0\n1,3\n2,4\n3,5\n", {1, 3}), HasSubstr("line 2 may hold one number or two"));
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
  EXPECT_THROW((void)read_sheet({testing::TempDir()}, {}), DataError);
  EXPECT_THROW((void)read_sheet({path_ + ".missing"}, {}), DataError);
}

TEST_F(SheetTest, RefusesAFileOverTheLimitUnread) {
  read("5\n");
  std::filesystem::resize_file(path_, kLargestFile + 1);
  EXPECT_THAT([&] { (void)read_sheet({path_}, {}); }, testing::ThrowsMessage<DataError>(HasSubstr("256 MiB")));
}

TEST_F(SheetTest, GivesAFullBlockOrAnErrorForAnyText) {
  const std::vector<std::string> pieces{"0",  "1",  "25", "300", ",",  ",", ";", ".",
                                        "\n", "\n", " ",  "\t",  "\"", "a", "-"};
  std::mt19937 random(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string bytes;
    for (std::size_t k = random() % 16; k > 0; --k) bytes += pieces[random() % pieces.size()];
    has_header_ = trial % 3 == 0 ? std::nullopt : std::optional(trial % 3 == 1);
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
           {read_log_det, "id,7,9\na,5,6\nb,7,8", 3, "if line 1 is a header, pass \"header=yes\""},
           {read_multilinear, "0\n0\n1", 1, "if line 1 is a header"},
           {read_softmax, "0,1\n5,1\n1,5", 2, "if line 1 is a header"},
           {read_softmax, "1,2\n2,1", 2, "not positive semidefinite: v'Lv = -1 for the unit vector with v"},
           {read_softmax, "5,1\n2,5", 2, "not symmetric: entry (2, 1) is 2 on line 2"},
           {read_softmax, "1", 2001, "the limit for a kernel is 2000"},
       }) {
    std::ofstream(path_) << c.bytes;
    EXPECT_THAT([&] { (void)c.reader({path_}, c.arguments); }, testing::ThrowsMessage<DataError>(HasSubstr(c.message)));
  }
}

}  // namespace
}  // namespace drmax::functions
