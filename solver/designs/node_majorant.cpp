#include "solver/designs/node_majorant.h"

namespace drmax {
namespace {

constexpr double kMostlyTaken = 0.6;

// With fewer runs to come than parameters, the factorisation knows that they add a matrix of low rank.
std::unique_ptr<Majorant> majorant_of(const Model& model, const Term& term, const Cell& cell, Point guess,
                                      bool left_out) {
  const Design* design = design_of(term);
  if (design == nullptr) return tangent_majorant(*term.function, cell);
  double to_come = 0;
  bool is_whole = true;
  for (const int k : cell.free) {
    to_come += guess[term.support[k]] - cell.box.lower[k];
    is_whole = is_whole && model.integer[term.support[k]];
  }
  const auto free = static_cast<double>(cell.free.size());
  if (design->criterion == Criterion::kEntropy)
    return left_out && to_come < kMostlyTaken * free ? nullptr : factorisation_majorant(*design, cell, left_out);
  std::unique_ptr<Majorant> majorant;
  if (design->criterion == Criterion::kTraceInverse)
    to_come += static_cast<double>(design->choice_at(cell.box.lower).items.size());
  if (is_whole && to_come + 0.5 < static_cast<double>(design->columns.rows()))
    majorant = factorisation_majorant(*design, cell, false);
  return majorant ? std::move(majorant) : information_majorant(*design, cell);
}

}  // namespace

NodeMajorant::NodeMajorant(const Model& model, const Box& box, Point guess, bool left_out) {
  std::vector<int> place(box.size());
  linear_.constant += model.parts.constant;
  for (int i = 0; i < box.size(); ++i) {
    linear_.constant += model.parts.linear[i] * box.lower[i];
    place[i] = static_cast<int>(free_.size());
    if (!box.fixed(i)) free_.push_back(i);
  }
  if (free_.empty()) return;
  linear_.slopes = Column::Map(model.parts.linear.data(), box.size())(free_);
  for (const Term& term : model.parts.terms) {
    Cell cell{box.select(term.support)};
    Piece piece;
    for (int k = 0; k < term.support.size(); ++k) {
      if (cell.box.fixed(k)) continue;
      cell.free.push_back(k);
      piece.places.push_back(place[term.support[k]]);
    }
    if (cell.free.empty()) {
      linear_.constant += term.function->value(cell.box.lower);
      continue;
    }
    piece.majorant = majorant_of(model, term, cell, guess, left_out);
    if (!piece.majorant) return;
    pieces_.push_back(std::move(piece));
  }
  exists_ = true;
}

Plane NodeMajorant::touch(const Column& y) {
  Plane sum = linear_;
  for (const auto& [majorant, places] : pieces_) {
    const Plane plane = majorant->touch(y(places));
    sum.constant += plane.constant.above();
    for (int k = 0; k < places.size(); ++k) {
      double& slope = sum.slopes[places[k]];
      slope += plane.slopes[k] + 2 * kEpsilon * (std::abs(slope) + std::abs(plane.slopes[k]));
    }
  }
  return sum;
}

Column NodeMajorant::bend(int j) const {
  if (pieces_.size() == 1 && pieces_[0].places.size() == free_.size()) return pieces_[0].majorant->bend(j);
  Column sum = Column::Zero(std::ssize(free_));
  for (const auto& [majorant, places] : pieces_) {
    const auto own = std::ranges::lower_bound(places, j);
    if (own != places.end() && *own == j) sum(places) += majorant->bend(static_cast<int>(own - places.begin()));
  }
  return sum;
}

double NodeMajorant::work() const {
  double sum = 0;
  for (const Piece& piece : pieces_) sum += piece.majorant->work();
  return sum;
}

}  // namespace drmax
