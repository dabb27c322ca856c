#include "tests/audit/audit.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "solver/bounds/node.h"
#include "solver/expression/evaluator/plain.h"
#include "solver/expression/excerpt.h"
#include "solver/lifting/lifting.h"
#include "solver/presolve/presolved.h"

namespace drmax::test {
namespace {

// The known points meet their rows only up to rounding, so a box that the rows have tightened may miss one by as much.
constexpr double kNear = 1e-9;

bool is_near(const Box& box, const Model& model, Point x) {
  for (int i = 0; i < box.size(); ++i) {
    const double size = std::abs(x[i]) + (model.declared.bounded(i) ? model.declared.width(i) : 1);
    if (box.lower[i] > box.upper[i] || std::abs(box.clamp(i, x[i]) - x[i]) > kNear * size) return false;
  }
  return true;
}

bool is_at_ends(const Node& node, const Model& model, Point x) {
  for (int i = 0; i < node.at_ends.size(); ++i) {
    if (node.at_ends[i] && x[i] != model.declared.lower[i] && x[i] != model.declared.upper[i]) return false;
  }
  return true;
}

bool meets(const Row& row, Point x, double rounding = 1e-12) {
  return violation(row, x) <= rounding + kNear * activity(row, x).magnitude();
}

double sum_of_terms(const Decomposition& parts, Point x) {
  double sum = parts.constant + dot(parts.linear, x);
  for (const Term& term : parts.terms) sum += term.function->value(select(x, term.support));
  return sum;
}

}  // namespace

void Audit::expect(bool holds, std::string_view step, const KnownPoint& point,
                   const std::function<std::string()>& fault) {
  const std::scoped_lock lock(mutex_);
  ++checks_;
  if (holds) return;
  faults_.emplace(step, fmt::format("({}) has the value {}, {}", fmt::join(point.x, ", "), point.value, fault()));
}

std::vector<KnownPoint> Audit::promised(const Model& model, Promise promise) const {
  std::vector<KnownPoint> points;
  for (KnownPoint point : points_) {
    point.value *= model.frame.sign;
    for (int i = 0; i < model.size(); ++i) point.x[i] *= model.frame.direction[i];
    if (point.value - point.rounding - model.error <= promise.above) continue;
    if (point.sole_optimum || !promise.one_optimum) points.push_back(std::move(point));
  }
  return points;
}

// The problem keeps the points, and gives their values.
void Audit::read(std::string_view step, const Problem& problem) {
  for (const KnownPoint& point : points_) {
    for (int i = 0; i < point.x.size(); ++i) {
      const Variable& variable = problem.variables[i];
      expect(!variable.integer || point.x[i] == std::round(point.x[i]), step, point,
             [&] { return fmt::format("but {} is taken for an integer", variable.name); });
    }
    std::vector<Row> rows = problem.rows;
    const Vector values = node_values(problem.formula->graph, point.x);
    Vector x = point.x;
    for (const RowFunction& part : problem.row_functions) {
      rows[part.row].entries.push_back({static_cast<int>(x.size()), 1});
      x.push_back(values[part.node]);
      if (!has_opaque_part(problem.formula->graph, part.node)) continue;
      const Excerpt own = excerpt(*problem.formula, part.node);
      x.back() = function_of(own.formula, static_cast<int>(own.support.size()))(select(point.x, own.support), {});
    }
    for (const Row& row : rows)
      expect(
          meets(row, x, !row.entries.empty() && row.entries.back().column >= point.x.size() ? point.rounding : 1e-12),
          step, point, [&] { return "but violates " + row.name; });
    Vector gradient(point.x.size());
    const double value = problem.objective(point.x, gradient);
    expect(std::abs(value - point.value) <= point.rounding, step, point,
           [&] { return fmt::format("but the objective gives {}", value); });
  }
}

void Audit::presolved(const Presolved& presolved) {
  faults_.clear();  // of an attempt that was withdrawn
  points_ = given_;
  read("reading", presolved.given());
  // A variable that an inequality names moves up to its row, which can only gain.
  const Problem& given = presolved.given();
  const bool may_gain = std::ranges::any_of(presolved.definitions(), [&](const Definition& definition) {
    return given.rows[definition.row].lower < given.rows[definition.row].upper;
  });
  for (KnownPoint& point : points_) {
    point.x = presolved.reduced_point(point.x);
    if (!may_gain) continue;
    const double value = presolved.problem().objective(point.x, {});
    if ((given.sense == Sense::kMaximize ? value - point.value : point.value - value) > point.rounding)
      point.value = value;
  }
  read("reduction", presolved.problem());
}

void Audit::reduced(std::string_view step, const Model& model, Promise promise) {
  for (const KnownPoint& point : promised(model, promise)) {
    expect(is_near(model.box, model, point.x), step, point, [] { return "but is outside the box"; });
    expect(std::ranges::all_of(model.rows, [&](const Row& row) { return meets(row, point.x); }), step, point,
           [] { return "but violates a row"; });
    if (model.parts.linear.empty() || !model.box.contains(point.x)) continue;
    // Within a sliver of a bound, a sampled function is continued by its tangent, which lies above it.
    const bool may_be_higher = model.assumption == Assumption::kSampled;
    for (const double value : {model.original->value(point.x), model.function->value(point.x),
                               model.selection ? point.value : sum_of_terms(model.parts, point.x)}) {
      // On the edge of a domain, rounding may cost the simplified formula its value. No general bound rests on that.
      if (model.lifting && std::isnan(value) && std::isfinite(model.original->value(point.x))) continue;
      const double miss = may_be_higher ? point.value - value : std::abs(value - point.value);
      expect(miss <= point.rounding + model.error, step, point,
             [&] { return fmt::format("but the model gives {}, with the error {}", value, model.error); });
    }
  }
}

void Audit::narrowed(std::string_view step, const Model& model, const Node& before, std::span<const Node> after,
                     Promise promise) {
  const bool is_fresh_root = before.depth == 0 && before.box == model.declared;
  for (const KnownPoint& point : promised(model, promise)) {
    if (!model.box.contains(point.x) || !is_at_ends(before, model, point.x)) continue;
    if (!is_fresh_root && !before.box.contains(point.x)) continue;
    const auto admits = [&](const Node& node, double share) {
      return !model.lifting || model.lifting->admits(node.restrictions, point.x, share);
    };
    if (!admits(before, 0)) continue;
    const auto is_above = [&](const Node& node) { return point.value - point.rounding - model.error > node.bound; };
    const auto keeps = [&](const Node& node) {
      return is_near(node.box, model, point.x) && is_at_ends(node, model, point.x) && admits(node, kNear) &&
             !is_above(node);
    };
    if (is_above(before)) continue;  // an earlier step has lost it
    expect(std::ranges::any_of(after, keeps), promise.one_optimum ? "dominance" : step, point, [&] {
      return fmt::format("but at depth {} the node is from ({}) to ({}), with the bound {}", before.depth,
                         fmt::join(after[0].box.lower, ", "), fmt::join(after[0].box.upper, ", "), after[0].bound);
    });
  }
}

void Audit::relaxed(const Model& model, const Box& box, std::span<const Row> cuts,
                    const std::function<Vector(Point)>& lift, Promise promise) {
  for (const KnownPoint& point : promised(model, promise)) {
    if (!box.contains(point.x)) continue;
    const Vector v = lift(point.x);
    if (v.empty()) continue;
    for (const Row& cut : cuts) {
      if (!std::isfinite(activity(cut, v).value())) continue;  // a section has no value there
      expect(meets(cut, v, point.rounding), "cutting", point,
             [&] { return fmt::format("but violates a cut by {}", violation(cut, v)); });
    }
  }
}

}  // namespace drmax::test
