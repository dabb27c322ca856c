#include "solver/bounds/lifted_program.h"

#include "solver/base/generic.h"
#include "solver/expression/proof/jets.h"
#include "solver/terms/cutters.h"
#include "solver/terms/tangents.h"

namespace drmax {
namespace {

constexpr double kLeastError = 1e-9;  // of a column's size: the simplex method sees no less
constexpr double kWorthACut = 0.05;   // of the error
constexpr int kByEstimate = -1;       // as the kind of a recipe

bool has(Sign signs, double sign) { return sign > 0 ? signs.positive : signs.negative; }

Box box_of(std::span<const Interval> ranges, std::span<const int> columns) {
  Box box;
  for (const int j : columns) {
    box.lower.push_back(ranges[j].lo);
    box.upper.push_back(ranges[j].hi);
  }
  return box;
}

double coefficient_of(int last, const Row& row) {
  return !row.entries.empty() && row.entries.back().column == last ? row.entries.back().value : 0;
}

}  // namespace

LiftedProgram::LiftedProgram(Lifting& lifting, Propagation& ranges, const Form& goal, const Plan& options,
                             const Limits& limits)
    : lifting_(lifting), ranges_(ranges), concave_part_(lifting.size(), -1), goal_(goal), limits_(limits), lp_(limits) {
  for (const Row& row : lifting.rows) {
    if (row.entries.size() > 1) rows_.push_back(row);
  }
  for (int j = 0; j < lifting.size(); ++j) {
    const Quantity& quantity = lifting.quantities[j];
    columns_.add(-kInfinity, kInfinity, 0, true);
    whole_.push_back(quantity.whole);
    if (quantity.curve || quantity.step.op != Op::kSum) continue;
    Row row;
    Interval side = -quantity.step.number;
    for (std::size_t k = 0; k < quantity.operands.size(); ++k) {
      const Operand& operand = quantity.operands[k];
      operand.column < 0 ? void(side += -quantity.step.weights[k] * Interval(operand.offset))
                         : row.entries.push_back({operand.column, quantity.step.weights[k]});
    }
    row.entries.push_back({j, -1});
    rows_.push_back(tidied({std::move(row.entries), side.lo, side.hi}));
  }
  for (const auto& [j, value] : goal.entries) columns_.cost[j] = value;
  for (int p = 0; p < lifting.concave_parts.size(); ++p) concave_part_[lifting.concave_parts[p].operand.column] = p;
  for (const auto& [column, term] : lifting.terms) {
    for (const CutterFactory make : cutters_for(term, options))
      cutters_.emplace_back(column, make({term, column, whole_, rows_, columns_}));
  }
}

void LiftedProgram::enter(const WarmStart* inherited, const std::vector<Vector>& seeds) {
  const std::vector<Interval>& ranges = ranges_.ranges();
  cutoff_row_.reset();
  for (int j = 0; j < lifting_.size(); ++j)
    std::tie(columns_.box.lower[j], columns_.box.upper[j]) = std::pair(ranges[j].lo, ranges[j].hi);
  for (const auto& [column, cutter] : cutters_) cutter->enter(columns_.box, columns_);
  cuts_.clear();
  if (inherited == nullptr) {
    for (const Vector& x : seeds) seed(x);
    return load({});
  }
  const auto has_shrunk = [&](int j) { return j >= 0 && ranges[j].width() < 0.99 * inherited->ranges[j].width(); };
  cuts_ = inherited->cuts;
  for (Cut& cut : cuts_) {
    if (cut.lasting) continue;
    if (cut.cutter >= lifting_.size()) {
      cut.row = cutters_[cut.cutter - lifting_.size()].second->remake(cut.recipe);
      continue;
    }
    const Quantity& quantity = lifting_.quantities[cut.cutter];
    if (std::ranges::any_of(quantity.operands, has_shrunk, &Operand::column) ||
        (quantity.step.op == Op::kDivide && !quantity.curve && has_shrunk(cut.cutter))) {
      const double tolerance = 1e-6 * std::min(ranges[cut.cutter].width(), 1 + std::abs(inherited->x[cut.cutter]));
      if (const auto again =
              cut_of({cut.cutter, static_cast<double>(cut.recipe.first), ranges, {}, tolerance, cut.recipe.at}))
        cut.row = again->row;
    }
  }
  load(inherited->basis);
}

void LiftedProgram::load(const Basis& basis) { lp_.load(columns_, all_rows(), basis); }

void LiftedProgram::confine(double radius) {
  const Box box = columns_.box;
  for (int j = 0; j < lifting_.size() && radius < kInfinity; ++j) {
    const double centre = box.clamp(j, 0);
    const double reach = (j < lifting_.variables ? radius : 1e3 * radius * radius) * (1 + std::abs(centre));
    if (!box.bounded(j))
      std::tie(columns_.box.lower[j], columns_.box.upper[j]) =
          std::pair(box.clamp(j, centre - reach), box.clamp(j, centre + reach));
  }
  load({});
  columns_.box = box;
}

LpSolution LiftedProgram::solve() {
  LpSolution solution = lp_.solve();
  if (!cutoff_row_ && std::isfinite(solution.bound.value))
    solution.bound.value = (Sum(solution.bound.value) += goal_.constant).above();
  return solution;
}

// The signs of the errors that make a point look better than it is: in the goal, and in the rows that it truly
// violates, which with no `truth` are all. None is to blame where tangents will do.
std::vector<Sign> LiftedProgram::harmful_signs(Point truth, std::vector<Sign>* blamed) const {
  std::vector<Sign> signs(lifting_.size(), kZero);
  const auto mark = [&](std::span<const Entry> entries, Sign side) {
    for (const auto& [j, value] : entries) signs[j] = signs[j] + side * Sign::of(value);
  };
  const auto pass_down = [&](std::vector<Sign>& list, bool stops_at_tangents) {
    for (int j = lifting_.size() - 1; j >= lifting_.variables; --j) {
      const Quantity& quantity = lifting_.quantities[j];
      if (stops_at_tangents && concave_part_[j] >= 0)
        list[j].narrow(Sign::of(-lifting_.concave_parts[concave_part_[j]].operand.scale));
      for (std::size_t k = 0; k < quantity.operands.size() && list[j] != kZero; ++k) {
        if (const int below = quantity.operands[k].column; below >= 0)
          list[below] = list[below] + list[j] * quantity.trends[k];
      }
      const auto term = std::ranges::lower_bound(lifting_.terms, j, {}, &ClassTerm::column);
      if (term == lifting_.terms.end() || term->column != j || list[j] == kZero) continue;
      for (const int below : term->term.support) list[below] = kAnySign;
    }
  };
  mark(goal_.entries, kPlus);
  for (std::size_t k = 0; k < lifting_.tolerances.size(); ++k) {
    const Row& row = lifting_.rows[k];
    if (row.entries.empty() || row.entries.back().column < lifting_.variables) continue;
    const Sum sum = truth.empty() ? Sum(kNaN) : activity(row, truth);
    const double leeway = lifting_.tolerances[k] / 4 + kRounding * sum.magnitude();
    mark(row.entries, {row.upper < kInfinity && !(sum.value() <= row.upper + leeway),
                       row.lower > -kInfinity && !(sum.value() >= row.lower - leeway)});
  }
  if (blamed != nullptr) pass_down(*blamed = signs, true);
  for (const Row& row : std::span(lifting_.rows).subspan(lifting_.tolerances.size())) mark(row.entries, kAnySign);
  pass_down(signs, false);
  return signs;
}

std::optional<Cut> LiftedProgram::cut_of(const Query& query) {
  Quantity& quantity = lifting_.quantities[query.column];
  if (quantity.curve) limits_.check();
  work_ += quantity.curve ? 50 : 3 * static_cast<double>(quantity.operands.size());
  const std::optional<Estimate> plane = ranges_.holds(query.column) ? estimate(quantity, query) : std::nullopt;
  std::optional<Row> row = plane ? as_row(*plane, quantity.operands, {query.column}, query.ranges) : std::nullopt;
  if (!row) return std::nullopt;
  return Cut{std::make_shared<Row>(std::move(*row)),
             !plane->recipe,
             {kByEstimate, query.sign > 0 ? 1 : -1, 0, plane->recipe.value_or(0)},
             query.column};
}

std::optional<Cut> LiftedProgram::switched_cut_of(const Query& query) {
  std::optional<Row> row = ranges_.is_needed(query.column) ? switched_cut(lifting_, query) : std::nullopt;
  if (!row) return std::nullopt;
  work_ += 50;
  return Cut{std::make_shared<Row>(std::move(*row)), true, {}, query.column};
}

std::optional<Cut> LiftedProgram::tangent_of(const ConcavePart& part, Point v) const {
  const std::vector<int>& support = part.term.support;
  const Tangent tangent(*part.term.function, box_of(ranges_.ranges(), support), select(v, support));
  if (!tangent.exists() || !ranges_.is_needed(part.operand.column)) return std::nullopt;
  Sum constant(tangent.value);
  std::vector<Operand> operands;
  for (std::size_t k = 0; k < support.size(); ++k) {
    constant -= tangent.slopes[k] * tangent.at[k];
    operands.push_back({support[k]});
  }
  std::optional<Row> row = as_row({1, tangent.slopes, constant.above()}, operands, part.operand, ranges_.ranges());
  return row ? std::optional(Cut{std::make_shared<Row>(std::move(*row)), true, {}, part.operand.column}) : std::nullopt;
}

void LiftedProgram::separate_terms(Point v, Point x, double tolerance, std::span<const Sign> signs,
                                   Findings* findings) {
  if (cutters_.empty()) return;
  Separation request{v, x, tolerance, Vector(v.begin(), v.end())};
  for (int c = 0; c < cutters_.size(); ++c) {
    const auto& [column, cutter] = cutters_[c];
    if (!signs[column].positive) continue;
    cutter->separate(request);
    for (Cut& cut : std::exchange(request.cuts, {})) {
      cut.cutter = lifting_.size() + c;
      found_.push_back(std::move(cut));
    }
    if (findings != nullptr) findings->blame[column] = findings->fault[column] - (v[column] - request.ceiling[column]);
  }
}

void LiftedProgram::seed(Point x) {
  const std::vector<Interval>& ranges = ranges_.ranges();
  Vector v = lifting_.lifted(x);
  for (int j = 0; j < lifting_.size(); ++j)
    v[j] = std::isfinite(v[j]) ? std::clamp(v[j], ranges[j].lo, ranges[j].hi) : cut_point(ranges[j]);
  const std::vector<Sign> signs = harmful_signs({}, nullptr);
  const bool is_first = cuts_.empty();
  const auto take = [&](std::optional<Cut> cut) {
    if (cut) cuts_.push_back(std::move(*cut));
  };
  for (int j = lifting_.variables; j < lifting_.size(); ++j) {
    const Quantity& quantity = lifting_.quantities[j];
    const bool is_bilinear = !quantity.curve && quantity.operands.size() == 2 &&
                             (quantity.step.op == Op::kMultiply || quantity.step.op == Op::kDivide);
    for (const double sign : {1.0, -1.0}) {
      if (!has(signs[j], sign) || !quantity.is_nonlinear()) continue;
      const double tolerance = 1e-5 * std::min(ranges[j].width(), 1 + std::abs(v[j]));
      if (!is_bilinear)
        take(cut_of({j, sign, ranges, v, tolerance,
                     quantity.curve ? std::optional(v[quantity.operands[0].column]) : std::nullopt}));
      for (int corner = 0; corner < 2 && is_bilinear && is_first; ++corner)
        take(cut_of({j, sign, ranges, v, tolerance, corner}));
    }
  }
  for (const ConcavePart& part : lifting_.concave_parts) {
    if (has(signs[part.operand.column], part.operand.scale)) take(tangent_of(part, v));
  }
  Vector above = v;
  above.resize(columns_.size(), kInfinity);
  for (const ClassTerm& term : lifting_.terms) above[term.column] = kInfinity;
  found_.clear();
  separate_terms(above, v, 0, signs, nullptr);
  cuts_.insert(cuts_.end(), found_.begin(), found_.end());
}

Vector LiftedProgram::prices(const DualBound& bound) const {
  Vector prices(lifting_.size());
  for (int j = 0; j < lifting_.size() && bound.duals.size() >= rows_.size() + cuts_.size(); ++j)
    prices[j] = std::abs(bound.reduced[j]);
  for (std::size_t k = 0; k < cuts_.size() && rows_.size() + k < bound.duals.size(); ++k) {
    const int j =
        cuts_[k].cutter < lifting_.size() ? cuts_[k].cutter : cutters_[cuts_[k].cutter - lifting_.size()].first;
    prices[j] += std::abs(bound.duals[rows_.size() + k] * coefficient_of(j, *cuts_[k].row));
  }
  return prices;
}

double LiftedProgram::size_of(int column, double value) const {
  return std::max(std::min(lifting_.ranges[column].width(), 1 + std::abs(value)), 1e-6 * std::abs(value) + 1e-100);
}

LiftedProgram::Findings LiftedProgram::find_cuts(const LpSolution& solution, double tolerance) {
  const Vector& v = solution.v;
  const std::vector<Interval>& ranges = ranges_.ranges();
  std::vector<Sign> blamed;
  const std::vector<Sign> signs = harmful_signs(lifting_.lifted(v), &blamed);
  const Vector price = prices(solution.bound);
  Findings findings{{}, {}, Vector(lifting_.size()), Vector(lifting_.size())};
  Vector cured(lifting_.size());
  found_.clear();
  const auto is_worth = [&](int j, double error) {
    return error > kLeastError * size_of(j, v[j]) && (price[j] == 0 || price[j] * error > tolerance);
  };
  const auto consider = [&](std::optional<Cut> cut, double error) {
    if (!cut) return 0.0;
    const double own = std::abs(coefficient_of(cut->cutter, *cut->row));
    const double excess = std::min(error, violation(*cut->row, v) / std::max(own, 1e-100));
    if (!(excess > kWorthACut * error) || !is_worth(cut->cutter, excess)) return 0.0;
    cured[cut->cutter] = std::max(cured[cut->cutter], excess);
    found_.push_back(std::move(*cut));
    return excess;
  };
  for (int j = lifting_.variables; j < lifting_.size(); ++j) {
    const Quantity& quantity = lifting_.quantities[j];
    if (signs[j] == kZero || !quantity.is_nonlinear()) continue;
    const double error = v[j] - quantity.value(v);
    for (const double sign : {1.0, -1.0}) {
      const double size = std::isfinite(error) ? sign * error : size_of(j, v[j]);
      if (!has(signs[j], sign) || !(size > 0)) continue;
      double excess = 0;
      if (is_worth(j, size)) {
        const Query query{j, sign, ranges, v, 1e-3 * size};
        excess = consider(cut_of(query), size);
        excess = std::max(excess, consider(switched_cut_of(query), size));
      }
      if (!has(blamed[j], sign)) continue;
      findings.fault[j] = size;
      findings.blame[j] = size - excess;
    }
  }
  for (const ConcavePart& part : lifting_.concave_parts) {
    const int j = part.operand.column;
    if (!has(signs[j], part.operand.scale)) continue;
    const double error =
        (part.operand.at(v) - part.term.function->value(select(v, part.term.support))) / std::abs(part.operand.scale);
    if (!(error <= 0)) consider(tangent_of(part, v), std::isfinite(error) ? error : size_of(j, v[j]));
  }
  for (const auto& [j, term] : lifting_.terms) {
    if (signs[j].positive)
      findings.fault[j] = std::fmin(std::max(v[j] - term.function->value(select(v, term.support)), 0.0), kLargest);
  }
  separate_terms(v, v, tolerance, signs, &findings);
  for (const ClassTerm& term : lifting_.terms)
    cured[term.column] = findings.fault[term.column] - findings.blame[term.column];
  for (int j = lifting_.variables; j < lifting_.size(); ++j) {
    for (const auto& [errors, amount] :
         {std::pair(&findings.curable, cured[j]), std::pair(&findings.lasting, findings.blame[j])}) {
      errors->priced += price[j] * amount;
      errors->shares += std::min(1.0, amount / size_of(j, v[j]));
    }
  }
  work_ += 2 * lifting_.size();
  return findings;
}

bool LiftedProgram::add_cuts() {
  RowList rows;
  for (const Cut& cut : found_) rows.push_back(cut.row.get());
  // A cut that is steep in the present units asks for new ones.
  const bool rescale = !cutoff_row_ && lp_.columns().box == columns_.box &&
                       std::ranges::any_of(rows, [&](const Row* row) { return lp_.is_steep(*row); });
  lp_.add(rows);
  cuts_.insert(cuts_.end(), found_.begin(), found_.end());
  found_.clear();
  if (rescale) load(lp_.basis());
  return !rows.empty();
}

// The goal is below the bound by the slack of each row times its dual, and by the distance of each column from its
// best end times its reduced cost. No part of that sum can be more than `room`: not that of one column, nor that of a
// curve with its cuts and its argument.
void LiftedProgram::narrow_by_duals(const DualBound& bound, double room, bool with_curves) {
  struct Part {
    double own = 0;
    double slope = 0;
    Sum side;
  };
  std::vector<Part> parts(lifting_.size());
  const Box& box = columns_.box;
  const auto best_end = [&](int j) {
    return bound.reduced[j] == 0 ? 0 : bound.reduced[j] > 0 ? box.upper[j] : box.lower[j];
  };
  for (std::size_t k = 0; k < cuts_.size(); ++k) {
    const Cut& cut = cuts_[k];
    const double dual = bound.duals[rows_.size() + k];
    if (!(dual > 0) || cut.cutter >= lifting_.size() || cut.recipe.kind != kByEstimate ||
        !lifting_.quantities[cut.cutter].curve)
      continue;
    Part& part = parts[cut.cutter];
    part.side += dual * cut.row->upper;
    for (const auto& [j, value] : cut.row->entries) (j == cut.cutter ? part.own : part.slope) += dual * value;
  }
  for (int j = 0; j < lifting_.size(); ++j) {
    if (!ranges_.is_needed(j)) continue;
    if (const double end = best_end(j); bound.reduced[j] != 0 && std::isfinite(end)) {
      const double distance = room / std::abs(bound.reduced[j]) + kRounding * std::abs(end);
      ranges_.narrow(j, {end - distance, end + distance});
    }
    std::optional<Curve>& curve = lifting_.quantities[j].curve;
    if (!curve) continue;
    const int t = lifting_.quantities[j].operands[0].column;
    auto [own, slope, side] = parts[j];
    const Interval range = ranges_.ranges()[t];
    if (!range.bounded() || !(range.lo < range.hi) || !(with_curves || whole_[t])) continue;
    side += bound.reduced[j] * best_end(j);
    side += bound.reduced[t] * best_end(t);
    const double size = side.magnitude() + (std::abs(slope) + std::abs(bound.reduced[t])) * range.magnitude();
    own += bound.reduced[j];
    slope += bound.reduced[t];
    const double least = (side.value() - room - 1e-9 * size) / std::abs(own);
    if (!std::isfinite(least + slope / own) || std::abs(own) < 1e-3 * std::abs(bound.reduced[j])) continue;
    work_ += whole_[t] ? 20 : 200;
    const Interval left = curve->preimage(range, {least, kInfinity}, {own > 0 ? 1.0 : -1.0, -slope / std::abs(own)});
    ranges_.narrow(t, left);
  }
}

void LiftedProgram::aim(int column, double direction, double cutoff) {
  if (!cutoff_row_) {
    cutoff_row_ = std::make_shared<Row>(Row{goal_.entries, -(Sum(goal_.constant) -= cutoff).above()});
    if (std::isfinite(cutoff)) lp_.add({cutoff_row_.get()});
  }
  Vector cost(columns_.size());
  cost[column] = direction;
  lp_.set_cost(std::move(cost));
}

std::shared_ptr<WarmStart> LiftedProgram::warm_start(Point v) const {
  auto warm = std::make_shared<WarmStart>();
  warm->x.assign(v.begin(), v.begin() + lifting_.size());
  warm->ranges = ranges_.ranges();
  warm->keep_tight_cuts(lp_, static_cast<int>(rows_.size()), cuts_, /*most_idle_if_remade=*/1);
  return warm;
}

RowList LiftedProgram::all_rows() const {
  RowList rows = list_of(rows_);
  for (const Cut& cut : cuts_) rows.push_back(cut.row.get());
  return rows;
}

Vector LiftedProgram::lifted(Point x) const {
  Vector v = lifting_.lifted(x);
  v.resize(columns_.size());
  for (const auto& [column, cutter] : cutters_) cutter->lift(v);
  return v;
}

}  // namespace drmax
