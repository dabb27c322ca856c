// Usage: drmax_audit MODEL.nl [key=value ...] < POINTS
// Solves a model under audit, and prints its report, a line with the number of checks, and a line for each false step.
// Each line of POINTS is a feasible point: its value, the rounding allowed there, 1 if it is the sole optimum and
// otherwise 0, and its variables.
#include <fmt/format.h>

#include <iostream>
#include <sstream>

#include "nlreader/solve_file.h"
#include "solver/options/option_table.h"
#include "solver/output/report.h"
#include "solver/session.h"
#include "tests/audit/audit.h"

namespace {

std::vector<drmax::test::KnownPoint> read_points(std::istream& in) {
  std::vector<drmax::test::KnownPoint> points;
  for (std::string line; std::getline(in, line);) {
    std::istringstream words(line);
    drmax::test::KnownPoint& point = points.emplace_back();
    words >> point.value >> point.rounding >> point.sole_optimum;
    for (std::string word; words >> word;) point.x.push_back(std::strtod(word.c_str(), nullptr));
  }
  return points;
}

}  // namespace

int main(int argc, char** argv) {
  using namespace drmax;
  Options options;
  for (int k = 2; k < argc; ++k) apply_assignment(options, argv[k]);
  test::Audit audit(read_points(std::cin));
  const auto audited = [&](const Problem& problem, const Options& settings, const Hooks& hooks) {
    Session session(problem, settings, hooks, &audit);
    session.search();
    return session.result();
  };
  const nl::Answer answer = nl::solve_file(argv[1], options, {}, audited);
  fmt::print("{}{}\n", report_json(answer.result, answer.legend, options), audit.checks());
  for (const auto& [step, fault] : audit.faults()) fmt::print("{}: {}\n", step, fault);
}
