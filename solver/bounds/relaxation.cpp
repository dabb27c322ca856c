#include "solver/bounds/relaxation.h"

#include "solver/base/generic.h"
#include "solver/terms/cutters.h"

namespace drmax {
namespace {

constexpr int kMostIdleNodes = 1;

}  // namespace

Relaxation::Relaxation(const Model& model, const Plan& options, const Limits& limits)
    : model_(model), limits_(limits), columns_{model.box, model.parts.linear, model.linear}, lp_(limits) {
  for (int t = 0; t < model.parts.terms.size(); ++t) columns_.add(-kInfinity, kInfinity, 1, true);
  for (int t = 0; t < model.parts.terms.size(); ++t) {
    const Site site{model.parts.terms[t], model.size() + t, model.integer, model.rows, columns_};
    for (const CutterFactory make : cutters_for(site.term, options)) cutters_.push_back(make(site));
  }
}

void Relaxation::enter(const Box& box, const WarmStart* inherited, const std::vector<Vector>& seeds,
                       const Box* within) {
  box_ = box;
  cutoff_row_.reset();
  std::ranges::copy((within != nullptr ? *within : box).lower, columns_.box.lower.begin());
  std::ranges::copy((within != nullptr ? *within : box).upper, columns_.box.upper.begin());
  for (const auto& cutter : cutters_) cutter->enter(box, columns_);
  cuts_.clear();
  if (inherited != nullptr) {
    cuts_ = inherited->cuts;
    for (Cut& cut : cuts_) {
      if (!cut.lasting) cut.row = cutters_[cut.cutter]->remake(cut.recipe);
    }
    return load(inherited->basis);
  }
  for (const Vector& seed : seeds) {
    Vector v = box.clamp(seed);
    v.resize(columns_.size(), kInfinity);
    separate(v, Point(v).first(box.size()), 0);
    cuts_.insert(cuts_.end(), found_.begin(), found_.end());
  }
  load({});
}

void Relaxation::load(const Basis& basis) {
  RowList rows = list_of(model_.rows);
  for (const Cut& cut : cuts_) rows.push_back(cut.row.get());
  lp_.load(columns_, std::move(rows), basis);
  audit(cuts_);
}

// The bounds of the columns after the variables are cuts too.
void Relaxation::audit(std::span<const Cut> cuts) const {
  if (model_.auditor == nullptr) return;
  std::vector<Row> rows;
  for (const Cut& cut : cuts) rows.push_back(*cut.row);
  for (int j = model_.size(); j < columns_.size(); ++j)
    rows.push_back({{{j, 1}}, columns_.box.lower[j], columns_.box.upper[j]});
  model_.auditor->relaxed(model_, box_, rows, [&](Point x) {
    Vector v(x.begin(), x.end());
    for (const Term& term : model_.parts.terms) v.push_back(term.function->value(select(x, term.support)));
    v.resize(columns_.size());
    for (const auto& cutter : cutters_) cutter->lift(v);
    return v;
  });
}

LpSolution Relaxation::solve() {
  LpSolution solution = lp_.solve();
  if (!cutoff_row_ && std::isfinite(solution.bound.value)) {
    Sum bound(solution.bound.value);
    bound += model_.parts.constant;
    solution.bound.value = bound.above();
  }
  return solution;
}

double Relaxation::separate(Point v, Point x, double tolerance) {
  const auto terms = static_cast<int>(model_.parts.terms.size());
  Separation request{v, x, tolerance / std::max(1, terms), Vector(v.begin(), v.begin() + model_.size() + terms)};
  for (int c = 0; c < cutters_.size(); ++c) {
    if (c % 64 == 0) limits_.check();
    const std::size_t before = request.cuts.size();
    cutters_[c]->separate(request);
    for (std::size_t k = before; k < request.cuts.size(); ++k) request.cuts[k].cutter = c;
  }
  found_ = std::move(request.cuts);
  double excess = 0;
  for (int j = model_.size(); j < request.ceiling.size(); ++j) excess += v[j] - request.ceiling[j];
  return excess;
}

// A tangent next to a singularity is true, but too steep to move the solution. One from further inside does better.
double Relaxation::find_cuts(Point v, double tolerance) {
  const Point x = v.first(model_.size());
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

Vector Relaxation::blame(Point v) {
  Vector scores(model_.size());
  for (const auto& cutter : cutters_) cutter->blame(v, scores);
  return scores;
}

std::shared_ptr<const WarmStart> Relaxation::warm_start(Point v) const {
  auto warm = std::make_shared<WarmStart>();
  warm->x.assign(v.begin(), v.begin() + model_.size());
  const Basis basis = lp_.basis();
  const auto first_cut = static_cast<int>(model_.rows.size());
  warm->basis.assign(basis.begin(), basis.begin() + columns_.size() + first_cut);
  for (int k = 0; k < cuts_.size(); ++k) {
    Cut cut = cuts_[k];
    cut.idle_nodes = lp_.is_slack(first_cut + k) ? cut.idle_nodes + 1 : 0;
    if (cut.idle_nodes > (cut.lasting ? kMostIdleNodes : 0)) continue;
    if (!cut.lasting) cut.row.reset();
    warm->cuts.push_back(std::move(cut));
    warm->basis.push_back(basis[columns_.size() + first_cut + k]);
  }
  return warm;
}

}  // namespace drmax
