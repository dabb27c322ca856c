#include "solver/local/tabu_search.h"

#include "solver/designs/design.h"

namespace drmax {
namespace {

constexpr int kNone = Neighbours::kNone;
constexpr double kWidestInteger = 1000;
constexpr int kShortestBan = 1;
constexpr double kWorkOfALook = 0.05;  // at one move

double step_of(const Model& model, int i) {
  if (model.box.fixed(i) || !model.box.bounded(i)) return 0;
  if (model.integer[i]) return 1;
  return model.rows.empty() && !model.concave ? model.box.width(i) : 0;
}

}  // namespace

bool TabuSearch::suits(const Model& model) {
  if (model.parts.terms.empty() || !model.curved.empty() || !model.sets.empty() || model.defined > 0) return false;
  for (int i = 0; i < model.size(); ++i) {
    if (model.integer[i] ? !(model.box.width(i) <= kWidestInteger) : !model.box.fixed(i) && step_of(model, i) == 0)
      return false;
  }
  return std::ranges::all_of(model.parts.terms, [&](const Term& term) {
    const auto is_whole = [&](int i) { return model.integer[i]; };
    return std::holds_alternative<QuadraticForm>(term.form) ||
           (design_of(term) != nullptr && std::ranges::all_of(term.support, is_whole));
  });
}

TabuSearch::TabuSearch(const Model& model, const Limits& limits, int seed)
    : model_(model),
      limits_(limits),
      rows_(model, model.box),
      random_(seed + 1U),
      may_rise_at_(model.size()),
      may_fall_at_(model.size()),
      gains_(model.size()) {
  for (int i = 0; i < model.size(); ++i) {
    if (steps_.emplace_back(step_of(model, i)) > 0) movable_.push_back(i);
  }
  for (const Term& term : model.parts.terms) {
    const Design* design = design_of(term);
    pieces_.push_back({design != nullptr
                           ? design_neighbours(*design)
                           : quadratic_neighbours(std::get<QuadraticForm>(term.form), select(steps_, term.support)),
                       term.support, std::vector<int>(model.size(), kNone)});
    for (int k = 0; k < term.support.size(); ++k) pieces_.back().place[term.support[k]] = k;
  }
}

Vector TabuSearch::run(Point start, int patience) {
  round(start);
  Vector best = x_;
  double least_violation = violation_;
  double record = value_;
  for (int idle = 0; idle < patience; ++idle) {
    if (limits_.reached()) break;
    const Move move = best_move(least_violation > 0 ? kInfinity : record);
    if (move.violation == kInfinity) break;
    ++moves_;
    const auto ban = [&](std::size_t choices) {
      return moves_ + kShortestBan + static_cast<long>(random_() % (2 + choices));
    };
    const auto count = std::ranges::count_if(movable_, [&](int i) { return can_go(i, -1); });
    const std::size_t choices = model_.rows.empty() ? movable_.size() / 5 : count / 3;
    if (move.out != kNone)
      shift(move.out, -1), may_rise_at_[move.out] = ban(model_.rows.empty() ? choices : 2 * choices);
    if (move.in != kNone) shift(move.in, 1), may_fall_at_[move.in] = ban(choices);
    evaluate();
    const bool is_better = value_ > record + 1e-10 * std::abs(record) || std::isnan(record);
    if (violation_ < least_violation || (violation_ == least_violation && is_better)) {
      std::tie(best, least_violation, record) = std::tie(x_, violation_, value_);
      idle = -1;
    }
  }
  return best;
}

void TabuSearch::round(Point start) {
  x_ = model_.box.clamp(start);
  for (const int i : movable_) {
    const double luck = static_cast<double>(random_() % 1000 + 1) / 1002;
    const double steps = std::floor((x_[i] - model_.box.lower[i]) / steps_[i] + luck);
    x_[i] = model_.box.clamp(i, model_.box.lower[i] + steps * steps_[i]);
  }
  rows_.start_at(x_);
  std::ranges::fill(may_rise_at_, 0);
  std::ranges::fill(may_fall_at_, 0);
  evaluate();
}

bool TabuSearch::can_go(int i, double direction) const {
  return (direction > 0 ? model_.box.upper[i] - x_[i] : x_[i] - model_.box.lower[i]) > steps_[i] / 2;
}

void TabuSearch::shift(int i, double direction) {
  x_[i] = model_.box.clamp(i, x_[i] + direction * steps_[i]);
  rows_.move(i, direction * steps_[i]);
}

void TabuSearch::evaluate() {
  violation_ = rows_.plus_violation(0);
  value_ = dot(model_.parts.linear, x_);
  for (const Piece& piece : pieces_) {
    value_ += piece.neighbours->move_to(select(x_, piece.support));
    work_ += piece.neighbours->work();
  }
}

double TabuSearch::violation_after(int i, double direction) const {
  const double sum = rows_.plus_change(violation_, i, direction * steps_[i]);
  return sum > 1e-12 * violation_ ? sum : 0;
}

// While the rows are violated, single steps serve as long as they help. With no rows, they always do.
TabuSearch::Move TabuSearch::best_move(double record) {
  Move best;
  try_rises(kNone, record, best);
  for (const int out : movable_) {
    if (!can_go(out, -1)) continue;
    double gain = -model_.parts.linear[out] * steps_[out];
    for (const Piece& piece : pieces_) gain += piece.place[out] == kNone ? 0 : piece.neighbours->fall(piece.place[out]);
    consider({.out = out, .gain = gain}, record, best);
  }
  if (model_.rows.empty() || best.violation < violation_) return best;
  for (const int out : movable_) {
    if (can_go(out, -1)) try_rises(out, record, best);
  }
  return best;
}

void TabuSearch::try_rises(int out, double record, Move& best) {
  const double before = violation_;
  double common = 0;
  for (const int i : movable_) gains_[i] = model_.parts.linear[i] * steps_[i];
  for (const auto& [neighbours, support, place] : pieces_) {
    const int own = out == kNone ? kNone : place[out];
    const double fall = own == kNone ? 0 : neighbours->fall(own);
    scratch_.resize(support.size());
    neighbours->rises(own, scratch_);
    for (int k = 0; k < support.size(); ++k) gains_[support[k]] += scratch_[k];
    for (int i = 0; i < gains_.size() && support.size() < gains_.size(); ++i) gains_[i] += place[i] == kNone ? fall : 0;
    work_ += 2 * kWorkOfALook * static_cast<double>(gains_.size());
  }
  if (out != kNone) {
    common = -model_.parts.linear[out] * steps_[out];
    violation_ = violation_after(out, -1);
    shift(out, -1);
  }
  for (const int in : movable_) {
    if (in != out && can_go(in, 1)) consider({.out = out, .in = in, .gain = gains_[in] + common}, record, best);
  }
  if (out != kNone) shift(out, 1);
  violation_ = before;
}

// A banned move is allowed if it sets a record. Of an exchange, the fall has been made.
void TabuSearch::consider(Move move, double record, Move& best) {
  if (best.violation == 0 && !(move.gain > best.gain)) return;
  const bool is_banned =
      (move.out != kNone && may_fall_at_[move.out] > moves_) || (move.in != kNone && may_rise_at_[move.in] > moves_);
  if (is_banned && !(value_ + move.gain > record + 1e-10 * std::abs(record))) return;
  move.violation = move.in != kNone ? violation_after(move.in, 1) : violation_after(move.out, -1);
  const bool is_alike = std::abs(move.violation - best.violation) <= 1e-9 * move.violation;
  if (is_alike ? move.gain > best.gain : move.violation < best.violation) best = move;
}

}  // namespace drmax
