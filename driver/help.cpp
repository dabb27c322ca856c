#include "driver/help.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "nlreader/asl_objective.h"
#include "solver/base/words.h"
#include "solver/options/option_table.h"
#include "solver/output/status.h"

namespace drmax::driver {
namespace {

std::string indented(std::string_view paragraph) {
  constexpr std::size_t kWidth = 80;
  const std::string margin = "   ";
  std::string text;
  std::string line = margin;
  for (const std::string_view word : split(paragraph, ' ')) {
    if (line.size() + word.size() >= kWidth) {
      text += line + "\n";
      line = margin;
    }
    line += fmt::format(" {}", word);
  }
  return text + line + "\n";
}

}  // namespace

std::string version_text() { return fmt::format("{}, ASL({})\n", kBanner, nl::asl_version()); }

std::string usage_text() {
  return R"(Usage: drmax [flags] model[.nl] [-AMPL] [option=value ...]

Finds a certified global optimum, and writes it to model.sol. It is fastest at
the maximum of a DR-submodular function, or the minimum of its negative, but
takes any bounded formula, in the objective and in the rows.

Flags:
  -AMPL          answer as AMPL, Pyomo and JuMP expect
  -o FILE        write the .sol to FILE
  -s             write the .sol even with wantsol=0
  -e             do not echo the options
  -=             list the options
  -v, --version  show the version
  -?, --help     show this text

Options come from the environment variable drmax_options, and then from the
arguments. For example: drmax model.nl timelim=60 mipgap=0.01 report=out.json

Exit status:
  0  optimal; with -AMPL or -o, any outcome that was written to the .sol
  1  an output could not be written, or drmax failed
  2  bad file or option
  3  stopped by a limit or a signal
  4  infeasible
  5  unbounded
  6  refused
)";
}

std::string options_text() {
  std::string text;
  for (const OptionDescription& option : describe_options()) {
    text +=
        option.synonyms.empty() ? option.name : fmt::format("{} ({})", option.name, fmt::join(option.synonyms, ", "));
    text += "\n" + indented(fmt::format("{} Takes {}; the default is {}.", option.help, option.values,
                                        option.default_value.empty() ? "none" : option.default_value));
  }
  return text;
}

}  // namespace drmax::driver
