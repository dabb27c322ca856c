#include "solver/bounds/relaxation.h"

#include "solver/base/generic.h"
#include "solver/terms/cutters.h"

namespace drmax {
namespace {

constexpr double kLargeViolation = 1e-2;  // of the numbers in the row
constexpr double kLeastPrice = 0.01;      // of the highest, for the blame of a row that has none

}  // namespace

Relaxation::Relaxation(const Model& model, const Plan& options, const Limits& limits)
    : model_(model), limits_(limits), mirrors_(model), columns_(mirrors_.columns()), lp_(limits) {
  const auto block_of = [&](const std::vector<Term>& terms) {
    Block block{static_cast<int>(terms_.size()), static_cast<int>(terms_.size() + terms.size())};
    for (const Term& term : terms) {
      terms_.push_back(&mirrors_.seen(term));
      columns_.add(-kInfinity, kInfinity, 1, true);
    }
    return block;
  };
  objective_ = block_of(model.parts.terms);
  for (const CurvedRow& row : model.curved) blocks_.push_back(block_of(row.terms));
  add_cutters(objective_, options);
  for (int k = 0; k < blocks_.size(); ++k) {
    const int first_own_column = columns_.size();
    add_cutters(blocks_[k], options);
    if (auto covers =
            model.curved[k].terms.empty() ? cover_cutter(model.curved[k].relaxed, model.box, model.integer) : nullptr) {
      cutters_.push_back(std::move(covers));
      ++blocks_[k].last_cutter;
    }
    own_rows_.push_back(row_of(model.curved[k], blocks_[k], first_own_column));
  }
  // A row's last column is taken for one that it bounds from above, so these end in one that is 0.
  const int zero = blocks_.empty() ? -1 : columns_.add(0, 0, 0, false);
  for (Row& row : own_rows_) row.entries.push_back({zero, 1});
  mirrors_.add_ties(own_rows_);
}

void Relaxation::add_cutters(Block& block, const Plan& options) {
  block.first_cutter = static_cast<int>(cutters_.size());
  for (int t = block.first_term; t < block.last_term; ++t) {
    const Site site{*terms_[t], value_column(t), mirrors_.integer(), model_.rows, columns_};
    for (const CutterFactory make : cutters_for(site.term, options)) cutters_.push_back(make(site));
  }
  block.last_cutter = static_cast<int>(cutters_.size());
}

// What would be the costs of an objective's columns are the entries of a row.
Row Relaxation::row_of(const CurvedRow& row, const Block& block, int first_own_column) {
  Row sum = row.relaxed;
  const auto take = [&](int j) {
    if (columns_.cost[j] != 0) sum.entries.push_back({j, std::exchange(columns_.cost[j], 0)});
  };
  for (int t = block.first_term; t < block.last_term; ++t) take(value_column(t));
  for (int j = first_own_column; j < columns_.size(); ++j) take(j);
  return sum;
}

void Relaxation::enter(const Box& box, const WarmStart* inherited, const std::vector<Vector>& seeds,
                       const Box* within) {
  box_ = box;
  cutoff_row_.reset();
  const Box extended = mirrors_.extended(box);
  const Box kept = within != nullptr ? mirrors_.extended(*within) : extended;
  std::ranges::copy(kept.lower, columns_.box.lower.begin());
  std::ranges::copy(kept.upper, columns_.box.upper.begin());
  for (const auto& cutter : cutters_) cutter->enter(extended, columns_);
  cuts_.clear();
  wants_covers_ = false;
  if (inherited != nullptr) {
    cuts_ = inherited->cuts;
    for (Cut& cut : cuts_) {
      if (!cut.lasting) cut.row = cutters_[cut.cutter]->remake(cut.recipe);
    }
    return load(inherited->basis);
  }
  for (const Vector& seed : seeds) {
    Vector v = mirrors_.extended(box.clamp(seed));
    v.resize(columns_.size(), kInfinity);
    separate(v, Point(v).first(box.size()), 0);
    cuts_.insert(cuts_.end(), found_.begin(), found_.end());
  }
  load({});
}

void Relaxation::load(const Basis& basis) {
  RowList rows = list_of(model_.rows);
  for (const Row& row : own_rows_) rows.push_back(&row);
  for (const Cut& cut : cuts_) rows.push_back(cut.row.get());
  lp_.load(columns_, rows, basis);
  audit(cuts_);
}

// The bounds of the columns after the variables are cuts too.
void Relaxation::audit(std::span<const Cut> cuts) const {
  if (model_.auditor == nullptr) return;
  std::vector<Row> rows = own_rows_;
  for (const Cut& cut : cuts) rows.push_back(*cut.row);
  for (int j = model_.size(); j < columns_.size(); ++j)
    rows.push_back({{{j, 1}}, columns_.box.lower[j], columns_.box.upper[j]});
  model_.auditor->relaxed(model_, box_, rows,
                          [&](Point x) {
                            Vector v = mirrors_.extended(x);
                            for (const Term* term : terms_)
                              v.push_back(term->function->value(select(v, term->support)));
                            v.resize(columns_.size());
                            for (const auto& cutter : cutters_) cutter->lift(v);
                            return v;
                          },
                          {});
}

LpSolution Relaxation::solve() {
  LpSolution solution = lp_.solve();
  for (int k = 0; k < blocks_.size() && !solution.v.empty(); ++k)
    blocks_[k].price = std::abs(solution.bound.duals[model_.rows.size() + k]);
  if (!cutoff_row_ && std::isfinite(solution.bound.value)) {
    Sum bound(solution.bound.value);
    bound += model_.parts.constant;
    solution.bound.value = bound.above();
  }
  return solution;
}

// Of row k at the variables of v, with the true values of its terms.
Sum Relaxation::surplus(int k, Point v) const {
  Sum sum = activity(model_.curved[k].relaxed, v);
  for (int t = blocks_[k].first_term; t < blocks_[k].last_term; ++t)
    sum += terms_[t]->function->value(select(v, terms_[t]->support));
  return sum -= model_.curved[k].relaxed.lower;
}

// Returns by how much the cuts lower the sum of the block's terms at v. They share the request's tolerance.
double Relaxation::separate(const Block& block, Separation& request) {
  request.tolerance /= std::max(1, block.last_term - block.first_term);
  for (int c = block.first_cutter; c < block.last_cutter; ++c) {
    if (c % 64 == 0) limits_.check();
    const std::size_t before = request.cuts.size();
    cutters_[c]->separate(request);
    for (std::size_t k = before; k < request.cuts.size(); ++k) request.cuts[k].cutter = c;
  }
  double excess = 0;
  for (int j = value_column(block.first_term); j < value_column(block.last_term); ++j)
    excess += request.v[j] - request.ceiling[j];
  return excess;
}

// A row gets cuts only where they cut v off, or at a seed. Returns what they may take off the objective.
double Relaxation::separate_row(int k, Separation& request) {
  const Block& block = blocks_[k];
  const std::size_t before = request.cuts.size();
  if (block.first_term == block.last_term) {
    if (wants_covers_) separate(block, request);
    cure_.covers = cure_.covers || request.cuts.size() > before;
    return 0;
  }
  if (request.v[value_column(block.first_term)] == kInfinity) {
    request.tolerance = 0;
    separate(block, request);
    return 0;
  }
  const Sum truly = surplus(k, request.v);
  const double enough =
      std::max(model_.curved[k].tolerance / 4, std::isfinite(truly.value()) ? 16 * kRounding * truly.magnitude() : 0);
  if (truly.value() >= -enough) return 0;
  const double violation = std::isfinite(truly.value()) ? -truly.value() : 0;
  request.tolerance = std::max(enough / 2, violation / 20);
  const double cured = separate(block, request) - (activity(own_rows_[k], request.v).value() - own_rows_[k].lower);
  if (!(cured > enough / 2)) {
    request.cuts.resize(before);
    return 0;
  }
  const bool most = cured > violation / 2;
  cure_.any = cure_.any || most;
  cure_.unpriced = cure_.unpriced || (most && block.price == 0 && !(cured < kLargeViolation * truly.magnitude()));
  return block.price * cured;
}

double Relaxation::separate(Point v, Point x, double tolerance) {
  const Vector touched = mirrors_.extended(x);
  Separation request{v, touched, tolerance,
                     Vector(v.begin(), v.begin() + value_column(static_cast<int>(terms_.size())))};
  double excess = separate(objective_, request);
  for (int k = 0; k < blocks_.size(); ++k) excess += separate_row(k, request);
  found_ = std::move(request.cuts);
  return excess;
}

// A tangent next to a singularity is true, but too steep to move the solution. One from further inside does better.
double Relaxation::find_cuts(Point v, double tolerance, bool with_covers) {
  wants_covers_ = with_covers;
  const Point x = v.first(model_.size());
  cure_ = {};
  const double excess = separate(v, x, tolerance);
  const auto is_steep = [&](const Cut& cut) { return lp_.is_steep(*cut.row); };
  if (std::none_of(found_.begin(), found_.end(), is_steep)) return excess;
  std::vector<Cut> cuts = std::move(found_);
  const Vector middle = generic_middle(box_);
  for (const double pull : {1e-2, 1e-4, 1e-6}) {
    Vector inside(x.size());
    for (int i = 0; i < inside.size(); ++i) inside[i] = x[i] + pull * (middle[i] - x[i]);
    if (separate(v, inside, tolerance) < std::min(excess / 100, 100 * tolerance) || found_.empty()) continue;
    std::erase_if(cuts, is_steep);
    break;
  }
  found_.insert(found_.end(), cuts.begin(), cuts.end());
  return excess;
}

bool Relaxation::add_cuts() {
  RowList rows;
  for (const Cut& cut : found_) rows.push_back(cut.row.get());
  // A cut that is steep in the present units asks for new ones.
  const bool rescale = !cutoff_row_ && std::ranges::any_of(rows, [&](const Row* row) { return lp_.is_steep(*row); });
  lp_.add(rows);
  audit(found_);
  cuts_.insert(cuts_.end(), found_.begin(), found_.end());
  found_.clear();
  if (rescale) load(lp_.basis());
  return !rows.empty();
}

void Relaxation::aim(int i, double direction, double cutoff) {
  if (!cutoff_row_) {
    Sum negated_side(model_.parts.constant);
    negated_side -= cutoff;
    auto row = std::make_shared<Row>();
    row->lower = -negated_side.above();
    for (int j = 0; j < columns_.size(); ++j) {
      if (columns_.cost[j] != 0) row->entries.push_back({j, columns_.cost[j]});
    }
    cutoff_row_ = row;
    lp_.add({row.get()});
  }
  Vector cost(columns_.size());
  cost[i] = direction;
  lp_.set_cost(std::move(cost));
}

// A row that v violates has its share at its price.
Vector Relaxation::blame(Point v) {
  Vector scores(mirrors_.size());
  for (int c = objective_.first_cutter; c < objective_.last_cutter; ++c) cutters_[c]->blame(v, scores);
  double highest = 0;
  for (const Block& block : blocks_) highest = std::max(highest, block.price);
  Vector own(blocks_.empty() ? 0 : scores.size());
  for (int k = 0; k < blocks_.size(); ++k) {
    const Block& block = blocks_[k];
    if (model_.curved[k].is_convex() || surplus(k, v).value() >= -model_.curved[k].tolerance / 4) continue;
    for (int c = block.first_cutter; c < block.last_cutter; ++c) cutters_[c]->blame(v, own);
    const double weight = highest > 0 ? std::max(block.price, kLeastPrice * highest) : 1;
    for (int t = block.first_term; t < block.last_term; ++t) {
      for (const int j : terms_[t]->support) scores[mirrors_.variable(j)] += weight * std::exchange(own[j], 0);
    }
  }
  scores.resize(model_.size());
  return scores;
}

std::shared_ptr<WarmStart> Relaxation::warm_start(Point v) const {
  auto warm = std::make_shared<WarmStart>();
  warm->x.assign(v.begin(), v.begin() + model_.size());
  const auto first_cut = static_cast<int>(model_.rows.size() + own_rows_.size());
  warm->keep_tight_cuts(lp_, first_cut, cuts_, /*most_idle_if_remade=*/0);
  for (Cut& cut : warm->cuts) {
    if (!cut.lasting) cut.row.reset();
  }
  return warm;
}

}  // namespace drmax
