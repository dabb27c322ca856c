// A libFuzzer target for all that reads users' text: models, name files and options. tests/fuzz/run builds and runs it.
#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>

#include "driver/command_line.h"
#include "nlreader/sol_file.h"
#include "solver/base/numbers.h"
#include "solver/base/text.h"
#include "solver/base/words.h"
#include "solver/options/option_table.h"
#include "solver/output/log.h"
#include "solver/output/report.h"

namespace drmax {
namespace {

constexpr std::size_t kLongestOptions = 60;  // each unknown word costs a search for the nearest option

void require(bool holds) {
  if (!holds) std::abort();
}

// Stands in for the search: it checks what solve() may rely on, and evaluates one point.
Result evaluate_once(const Problem& problem, const Options& /*options*/, const Hooks& /*hooks*/) {
  Result result{.status = Status::kOptimal};
  for (const Variable& variable : problem.variables) {
    require(!std::isnan(variable.lower) && !std::isnan(variable.upper));
    result.x.push_back(std::max(variable.lower, std::min(variable.upper, 0.5)));
  }
  for (const Row& row : problem.rows) {
    require(!std::isnan(row.lower) && !std::isnan(row.upper));
    for (const Entry& entry : row.entries) require(entry.column < result.x.size() && std::isfinite(entry.value));
  }
  Vector gradient(result.x.size());
  result.objective = result.bound = problem.objective(result.x, gradient);
  result.duals.resize(problem.rows.size());
  return result;
}

// The input is a model; or else options, "\n@@", a model, and perhaps "\n@@" and names.
void try_input(std::string_view input) {
  const auto next_part = [&] {
    const std::string_view part = input.substr(0, input.find("\n@@"));
    input.remove_prefix(std::min(part.size() + 3, input.size()));
    return part;
  };
  const std::string_view words = input.find("\n@@") == input.npos ? "" : next_part().substr(0, kLongestOptions);
  const auto arguments = split(words, '\n');
  validate(driver::parse_command({arguments.begin(), arguments.end()}, "").options);
  const Options options = driver::parse_command({}, words).options;
  validate(options);

  static const std::string stub = fmt::format("/dev/shm/drmax-fuzz-{}", getpid());
  std::ofstream(stub + ".nl") << next_part();
  if (!input.empty()) {
    std::ofstream(stub + ".col") << input;
    std::ofstream(stub + ".row") << input;
  }

  Log log([](std::string_view lines) { require(is_utf8(lines)); });
  log.options(options);
  const nl::Answer answer = nl::solve_file(stub, options, log.attach({}), evaluate_once);
  for (const char* ending : {".nl", ".col", ".row"}) unlink((stub + ending).c_str());
  require(answer.result.status != Status::kFailed);
  require(is_utf8(value_table("", "", answer.legend.variables, answer.result.x)));
  require(is_utf8(report_json(answer.result, answer.legend, options)));
  const std::string sol = nl::sol_text(answer, options, true);
  require(is_utf8(sol) && sol.find("\n\n") == sol.rfind("\n\nOptions\n"));
}

}  // namespace
}  // namespace drmax

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  drmax::try_input({reinterpret_cast<const char*>(data), size});
  return 0;
}
