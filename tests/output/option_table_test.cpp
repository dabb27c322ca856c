#include "solver/options/option_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <cmath>
#include <fstream>
#include <sstream>

namespace drmax {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Options from_text(std::string_view text) {
  Options options;
  for (const std::string& assignment : split_assignments(text)) apply_assignment(options, assignment);
  return options;
}

void expect_error(const char* assignment, const char* message) {
  Options options;
  EXPECT_THAT([&] { apply_assignment(options, assignment); }, ThrowsMessage<InputError>(HasSubstr(message)))
      << assignment;
  EXPECT_THAT(changed_options(options), ElementsAre());
}

TEST(OptionTable, EverySynonymSetsItsOwnOptionToItsDefault) {
  for (const OptionDescription& option : describe_options()) {
    Options options;
    set_option(options, option.name, option.default_value);
    for (const std::string& synonym : option.synonyms) set_option(options, synonym, option.default_value);
    EXPECT_THAT(changed_options(options), ElementsAre()) << option.name;
  }
}

TEST(OptionTable, ReadsValuesAsClientsWriteThem) {
  const Options options = from_text(
      " LIM:TIME 2.5\tmipgap = +1e-2 nodelim=1e3 seed=7.0 relax=True method=\"SBB\" threads='2'\r\n"
      "logfile=\"my log.txt\" report=o'neill/a=b.json checkpoint= disable=\"ipopt, local\" memlim=Infinity ");
  EXPECT_THAT(changed_options(options),
              ElementsAre("mipgap=0.01", "timelim=2.5", "nodelim=1000", "method=sbb", "disable=ipopt,local", "relax=1",
                          "seed=7", "threads=2", "logfile=my log.txt", "report=o'neill/a=b.json"));
  EXPECT_TRUE(is_disabled(options, "local"));
  EXPECT_FALSE(is_disabled(options, "sections"));
}

TEST(OptionTable, AnArgumentIsOneAssignmentAndTheLastOneWins) {
  Options options = from_text("report=old.json");
  apply_assignment(options, "report=my results/new.json");
  EXPECT_EQ(options.report, "my results/new.json");
  apply_assignment(options, "report");  // JuMP's empty string
  EXPECT_EQ(options.report, "");
}

TEST(OptionTable, SuggestsTheNearestName) {
  expect_error("mipgpa=1", "Did you mean mipgap?");
  expect_error("relgap=1", "Did you mean mipgap?");
  expect_error("time_limit=1", "Did you mean timelim?");
  expect_error("time=1", "Did you mean timelim?");
  expect_error("thread=1", "Did you mean threads?");
}

TEST(OptionTable, NamesWhatIsWrongWithAValue) {
  expect_error("mipgap=0,01", "decimal point");
  expect_error("mipgap=-1", "mipgap must be a number from 0");
  expect_error("mipgap=nan", "not \"nan\"");
  expect_error("mipgap", "needs a value");
  expect_error("timelim=5s", "not \"5s\"");
  expect_error("seed=1.5", "a whole number");
  expect_error("seed=1e10", "a whole number");
  expect_error("method=fast", "one of auto, exact, envelope, sbb");
  expect_error("disable=ipopt,lp", "twosided");
  EXPECT_THAT([] { from_text("report=\"a b"); }, ThrowsMessage<InputError>(HasSubstr("closing quote")));
}

TEST(OptionTable, ValidatesFieldsThatWereSetDirectly) {
  EXPECT_NO_THROW(validate({}));
  EXPECT_THROW(validate({.mipgap = NAN}), InputError);
  EXPECT_THROW(validate({.nodelim = 0.5}), InputError);
  EXPECT_THROW(validate({.method = ""}), InputError);
  EXPECT_THROW(validate({.check = 3}), InputError);
}

std::string markdown_table() {
  std::string table = "| Option | Synonyms | Values | Default | Meaning |\n|---|---|---|---|---|\n";
  for (const OptionDescription& option : describe_options()) {
    std::string help;
    for (const char c : option.help) help += c == '|' || c == '*' ? std::string{'\\', c} : std::string{c};
    const std::string synonyms = option.synonyms.empty() ? "" : fmt::format("`{}`", fmt::join(option.synonyms, "`, `"));
    table +=
        fmt::format("| `{}` | {} | {} | {} | {} |\n", option.name, synonyms, option.values, option.default_value, help);
  }
  return table;
}

TEST(OptionTable, TheManualIsCurrent) {
  const std::string path = DRMAX_TESTS_DIR "/../docs/options.md";
  const std::string page = (std::ostringstream() << std::ifstream(path).rdbuf()).str();
  const std::string current = page.substr(0, page.find("| Option |")) + markdown_table();
  if (std::getenv("DRMAX_UPDATE_DOCS") != nullptr) std::ofstream(path) << current;
  EXPECT_EQ(page, current) << "Run this test with DRMAX_UPDATE_DOCS=1 to write the table again.";
}

}  // namespace
}  // namespace drmax
