#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/drmax.h"

namespace drmax {

// What it takes to show a Result to the user.
struct Legend {
  std::optional<Sense> sense;  // absent if the model could not be read
  std::vector<std::string> variables;
  std::vector<std::string> rows;
};

[[nodiscard]] inline Legend legend_of(const Problem& problem) {
  Legend legend{problem.sense};
  const auto add = [](std::vector<std::string>& names, const std::string& name, const char* stem) {
    names.push_back(name.empty() ? stem + ("[" + std::to_string(names.size()) + "]") : name);
  };
  for (const Variable& variable : problem.variables) add(legend.variables, variable.name, "x");
  for (const Row& row : problem.rows) add(legend.rows, row.name, "row");
  return legend;
}

}  // namespace drmax
