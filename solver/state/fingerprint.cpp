#include "solver/state/fingerprint.h"

#include <array>
#include <bit>
#include <map>
#include <set>

#include "solver/base/box.h"
#include "solver/base/generic.h"
#include "solver/model/curved_row.h"
#include "solver/presolve/presolved.h"

namespace drmax {
namespace {

// How far each point is from the origin, at most. An objective that saturates is flat in most of a wide box.
constexpr std::array kReaches{kInfinity, kInfinity, 1e4, 1e2, 10.0, 1.0, 0.1, 1e-3};
constexpr double kSameValue = 1e-11;  // libraries of mathematics differ in their last digits

// Values at a few points can miss a change in a small region; the constants do not. Their signs, their order, and 0
// and 1 depend on how a reader builds the graph, and are left out.
std::uint64_t hash_of_constants(const Problem& problem) {
  const Formula& formula = *problem.formula;
  std::vector<bool> used(formula.graph.size());
  used[formula.root] = true;
  for (const RowFunction& part : problem.row_functions) used[part.node] = true;
  std::set<double> constants;
  for (NodeId id = formula.graph.size() - 1; id >= 0; --id) {
    if (!used[id]) continue;
    for (const NodeId operand : formula.graph.operands(id)) used[operand] = true;
    if (formula.graph.op(id) != Op::kConstant) continue;
    const double size = std::abs(formula.graph.value(id));
    if (size > 0 && size != 1) constants.insert(size);
  }
  Hash hash;
  for (const double constant : constants) hash.add(constant);
  return hash.value();
}

Vector fixed_point(const Problem& problem, int k) {
  Vector x;
  for (const Variable& variable : problem.variables) {
    const double share = static_cast<double>((37 * x.size() + 59 * static_cast<std::size_t>(k)) % 101 + 1) / 103;
    const double origin = std::max(variable.lower, std::min(variable.upper, 0.0));
    const double reach = std::isfinite(variable.upper - variable.lower) ? kReaches[k] : std::min(kReaches[k], 1e6);
    const double lower = std::max(variable.lower, origin - reach);
    const double upper = std::min(variable.upper, origin + reach);
    x.push_back(lower + share * (upper - lower));
    if (problem.values_only && variable.integer)
      x.back() = std::min(std::max(std::round(x.back()), std::ceil(lower)), std::floor(upper));
  }
  return x;
}

// At each point, one sum over their nonlinear parts, in which nothing cancels and no part drowns the others.
void add_values_of_rows(const Problem& problem, Limits& limits, Vector& values) {
  const BlackBox objective(problem, limits);
  std::vector<Vector> points;
  for (int k = 0; k < kReaches.size(); ++k) points.push_back(fixed_point(problem, k));
  Vector sums(points.size());
  for (const RowFunction& part : problem.row_functions) {
    const auto body = Body::of(part, objective);
    for (int k = 0; k < points.size(); ++k) {
      const double value = body->final_value(select(points[k], body->support()));
      if (std::isfinite(value)) sums[k] += generic_share(part.row) * std::asinh(2 * std::abs(value) + value);
    }
  }
  values.insert(values.end(), sums.begin(), sums.end());
}

}  // namespace

void Hash::add(std::string_view bytes) {
  for (const unsigned char byte : bytes) value_ = (value_ ^ byte) * 0x100000001b3;
}

void Hash::add(double number) {
  static_assert(std::endian::native == std::endian::little);
  number += 0.0;
  add({reinterpret_cast<const char*>(&number), sizeof number});
}

std::uint64_t hash_of_model(const Problem& problem) {
  Hash hash;
  hash.add(problem.sense == Sense::kMaximize ? 1 : -1);
  hash.add(static_cast<double>(problem.variables.size()));
  for (const Variable& variable : problem.variables) {
    for (const double number : {variable.lower, variable.upper, variable.integer ? 1.0 : 0.0}) hash.add(number);
  }
  for (const Row& row : problem.rows) {
    std::map<int, double> entries;
    for (const auto& [i, value] : row.entries) entries[i] += value;
    std::erase_if(entries, [](const auto& entry) { return entry.second == 0; });
    for (const double number : {row.lower, row.upper, static_cast<double>(entries.size())}) hash.add(number);
    for (const auto& [i, value] : entries) {
      hash.add(i);
      hash.add(value);
    }
  }
  for (const RowFunction& part : problem.row_functions) hash.add(part.row);
  for (const OrderedSet& set : problem.formula ? std::span(problem.formula->sets) : std::span<const OrderedSet>()) {
    hash.add(-set.width);
    for (const int i : set.members) hash.add(i);
  }
  return hash.value();
}

std::uint64_t hash_of(const Presolved& presolved) {
  const std::uint64_t hash = hash_of_model(presolved.problem());
  return presolved.is_general() ? ~hash : hash;
}

Fingerprint fingerprint_of(const Problem& problem, const Options& options, Limits& limits) {
  Hash settings;
  settings.add(options.feastol);
  for (const bool flag : {options.relax != 0, options.concave != 0, options.check != 0, options.structure != 0,
                          options.method == "auto"}) {
    settings.add(flag ? 1 : 0);
  }
  Fingerprint fingerprint{hash_of_model(problem), problem.formula ? hash_of_constants(problem) : 0, settings.value()};
  Vector gradient(problem.variables.size());
  for (int k = 0; k < kReaches.size(); ++k) {
    limits.count(1);
    fingerprint.values.push_back(problem.objective(fixed_point(problem, k), gradient));
  }
  if (!problem.row_functions.empty()) add_values_of_rows(problem, limits, fingerprint.values);
  return fingerprint;
}

std::string difference(const Fingerprint& saved, const Fingerprint& now) {
  if (saved.model != now.model) return "another model: its sense, variables or rows differ";
  Vector sizes;
  for (const double value : now.values) sizes.push_back(std::isfinite(value) ? std::abs(value) : 0);
  std::ranges::sort(sizes);
  const double median = sizes[(sizes.size() - 1) / 2];
  const auto agree = [&](double a, double b) {
    return std::isfinite(a) && std::isfinite(b) ? std::abs(a - b) <= kSameValue * (std::abs(a) + median)
                                                : std::isfinite(a) == std::isfinite(b);
  };
  if (saved.formula != now.formula || !std::ranges::equal(saved.values, now.values, agree)) {
    return now.values.size() > kReaches.size() ? "another model: its objective or a row differs"
                                               : "another model: its objective differs";
  }
  if (saved.options != now.options) return "other values of feastol, relax, concave, check, structure or method";
  return "";
}

}  // namespace drmax
