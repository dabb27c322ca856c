// The variables come in groups, each with its integers last: nonlinear in both rows and objectives, in the one alone,
// in the other alone, and linear. The format gives the place where each nonlinear group ends. Some writers count the
// variables that are nonlinear in rows and in objectives instead, as JuMP did before MathOptInterface 1.3.
#include "nlreader/integers.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>

namespace drmax::nl {
namespace {

// Where a variable is used, as a set of bits. It is also the index of a group.
using Uses = std::uint8_t;
constexpr Uses kInRows = 1;
constexpr Uses kInObjectives = 2;
constexpr Uses kInBoth = kInRows | kInObjectives;

struct Group {
  std::int64_t first = 0;
  std::int64_t end = 0;
  std::int64_t integers = 0;
};

using Grouping = std::array<Group, kInBoth + 1>;

Grouping grouping_of(const Header& header, Group rows, Group objectives) {
  const Header::Groups& integers = header.integers;
  const std::int64_t both = header.nonlinear.in_both;
  return {{{std::max({both, rows.end, objectives.end}), header.variables, header.linear_integers},
           {rows.first, rows.end, integers.in_rows},
           {objectives.first, objectives.end, integers.in_objectives},
           {0, both, integers.in_both}}};
}

Grouping by_ends(const Header& header) {
  const auto [both, rows, objectives] = header.nonlinear;
  // Where the two end at one place, one of them is empty, and only the other can have integers.
  const bool rows_last = rows > objectives || (rows == objectives && header.integers.in_rows == 0);
  Grouping grouping = grouping_of(header, {rows_last ? std::max(both, objectives) : both, rows},
                                  {rows_last ? both : std::max(both, rows), objectives});
  // A writer may count too many variables as nonlinear, or all as nonlinear in both. The integers are still the last.
  grouping[0].first = 0;
  if (rows == both && objectives == both) grouping[kInRows].first = grouping[kInObjectives].first = 0;
  return grouping;
}

Grouping by_sizes(const Header& header, bool rows_first) {
  const auto [both, rows, objectives] = header.nonlinear;
  const std::int64_t all = rows + objectives - both;
  return rows_first ? grouping_of(header, {both, rows}, {rows, all})
                    : grouping_of(header, {objectives, all}, {both, objectives});
}

// Empty unless each group has room for its integers, and none of them belongs to two groups.
std::vector<bool> integers_of(const Grouping& grouping, int variables) {
  std::vector<bool> integers(variables);
  for (const auto& [first, end, count] : grouping) {
    if (count > 0 && (count > end - first || end > variables)) return {};
    for (std::int64_t i = end - count; i < end; ++i) {
      if (integers[i]) return {};
      integers[i] = true;
    }
  }
  return integers;
}

// What the rows and objectives show of the groups.
class Evidence {
 public:
  explicit Evidence(const Contents& contents) : surely_(contents.variables.size()), maybe_(surely_.size()) {
    const Graph& graph = contents.expressions.graph();
    std::vector<Uses> nodes(graph.size());
    const auto add = [&](const Body& body, Uses use) {
      if (graph.op(body.expression) == Op::kConstant) return;
      nodes[body.expression] |= use;
      for (const Entry& entry : body.linear) maybe_[entry.column] |= use;
    };
    for (const Contents::Constraint& row : contents.rows) add(row.body, kInRows);
    for (const Contents::Goal& goal : contents.objectives) add(goal.body, kInObjectives);
    for (NodeId id = graph.size() - 1; id >= 0; --id) {
      for (const NodeId operand : graph.operands(id)) nodes[operand] |= nodes[id];
      if (graph.op(id) != Op::kVariable) continue;
      surely_[graph.index(id)] |= nodes[id];
      maybe_[graph.index(id)] |= nodes[id];
    }
  }

  // Whether no expression has a variable past the end that the header gives. The format asks no more.
  [[nodiscard]] bool stays_within(const Header::Groups& ends) const {
    for (int i = 0; i < surely_.size(); ++i) {
      if ((surely_[i] & kInRows) != 0 && i >= ends.in_rows) return false;
      if ((surely_[i] & kInObjectives) != 0 && i >= ends.in_objectives) return false;
    }
    return true;
  }

  // Whether each variable is used as its group says.
  [[nodiscard]] bool agrees_with(const Grouping& grouping) const {
    if (grouping[0].first > std::ssize(surely_)) return false;
    for (Uses uses = 0; uses <= kInBoth; ++uses) {
      for (std::int64_t i = grouping[uses].first; i < grouping[uses].end; ++i) {
        if ((surely_[i] & ~uses) != 0 || (uses & ~maybe_[i]) != 0) return false;
      }
    }
    return true;
  }

 private:
  std::vector<Uses> surely_;  // in an expression
  std::vector<Uses> maybe_;   // or in the linear part beside one, which JuMP counts as nonlinear and others do not
};

// The format's reading holds unless the file rules it out. Empty if no reading is left, or two that differ.
std::vector<bool> find_integers(Contents& contents) {
  const Header& header = contents.header;
  const auto [both, rows, objectives] = header.nonlinear;
  std::vector<bool> by_format = integers_of(by_ends(header), header.variables);
  const bool readings_differ =
      rows > both && objectives > both && header.integers.in_rows + header.integers.in_objectives > 0;
  // AMPL may count as linear what comes through a defined variable. The writers that give sizes define none.
  if (!readings_differ || header.defined_variables > 0) return by_format;

  const Evidence evidence(contents);
  const auto reading = [&](bool rows_first) {
    const Grouping grouping = by_sizes(header, rows_first);
    return evidence.agrees_with(grouping) ? integers_of(grouping, header.variables) : std::vector<bool>();
  };
  std::vector<bool> smaller_first = reading(rows < objectives);  // JuMP's order
  if (!by_format.empty() && evidence.stays_within(header.nonlinear)) {
    if (header.looks_like_jump && !smaller_first.empty() && smaller_first != by_format) {
      contents.warnings.emplace_back(
          "Warning: if JuMP wrote this file with MathOptInterface before 1.3, other variables are integer than the "
          "format says. In that case, write it again with a later version.");
    }
    return by_format;
  }
  std::vector<bool> larger_first = reading(rows >= objectives);
  if (smaller_first.empty()) return larger_first;
  if (header.looks_like_jump || larger_first.empty() || larger_first == smaller_first) return smaller_first;
  return {};
}

}  // namespace

void mark_integers(Contents& contents, const std::string& path) {
  const std::vector<bool> integers = find_integers(contents);
  if (integers.empty()) {
    throw InputError(
        fmt::format("{}: the counts of integer variables in line 7 of the header do not fit lines 2 and 5 and the "
                    "expressions, so they do not tell which variables are integer. Write the file again, with the "
                    "latest version of its writer.",
                    path));
  }
  for (int i = 0; i < integers.size(); ++i) contents.variables[i].integer = integers[i];
}

}  // namespace drmax::nl
